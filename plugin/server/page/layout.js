// Lays a graph out in columns, from left to right. Nodes take the even columns. An edge has a place of its own in each
// column that it crosses, and its label is in one of them, so no text covers another and no line runs through a node.

const ROW_HEIGHT = 32, COLUMN_GAP = 30, MARGIN = 8, SWEEPS = 12;

// The nodes in an order in which only the edges that close a cycle lead backward.
function flowOrder(nodes, edges) {
  const seen = new Set(), order = [];
  function visit(node) {
    if (seen.has(node)) return;
    seen.add(node);
    for (const edge of edges) if (edge.from === node) visit(edge.to);
    order.unshift(node);
  }
  nodes.forEach(visit);
  return order;
}

function assignColumns(nodes, edges) {
  const order = flowOrder(nodes, edges);
  const forward = edges.filter(edge => order.indexOf(edge.from) < order.indexOf(edge.to));
  for (const node of order) node.column = Math.max(0, ...forward.filter(edge => edge.to === node).map(edge => edge.from.column + 2));
  // A node that nothing leads to moves up to its nearest target.
  for (const node of order.filter(each => each.column === 0)) {
    const targets = forward.filter(edge => edge.from === node).map(edge => edge.to.column);
    if (targets.length) node.column = Math.min(...targets) - 2;
  }
}

function route(edge, labelOf) {
  const { from, to } = edge;
  const step = to.column < from.column ? -1 : 1;
  const label = { ...labelOf(edge, step < 0), column: from.column + step };
  const places = [from, label];
  if (from !== to) for (let column = label.column + step; column !== to.column; column += step) places.push({ column, width: 0 });
  return [...places, to];
}

const mean = numbers => numbers.reduce((sum, number) => sum + number) / numbers.length;

// Brings each place as near to its neighbours as it can be. Places that would overlap move as one block.
function settle(column, neighboursOf) {
  for (const place of column) place.wish = neighboursOf(place).length ? mean(neighboursOf(place).map(each => each.y)) : place.y;
  column.sort((one, other) => one.wish - other.wish);
  const topOf = block => mean(block.map((place, at) => place.wish - at * ROW_HEIGHT));
  const overlap = (upper, lower) => topOf(upper) + upper.length * ROW_HEIGHT > topOf(lower);
  const blocks = [];
  for (const place of column) {
    let block = [place];
    while (blocks.length && overlap(blocks[blocks.length - 1], block)) block = [...blocks.pop(), ...block];
    blocks.push(block);
  }
  for (const block of blocks) block.forEach((place, at) => { place.y = topOf(block) + at * ROW_HEIGHT; });
}

function neighbours(routes) {
  const beside = new Map(routes.flat().map(place => [place, []]));
  for (const places of routes) {
    places.slice(1).forEach((place, before) => {
      beside.get(place).push(places[before]);
      beside.get(places[before]).push(place);
    });
  }
  return beside;
}

// What is connected starts out close together.
function walkOrder(beside) {
  const seen = new Set();
  function visit(place) {
    if (seen.has(place)) return;
    seen.add(place);
    beside.get(place).forEach(visit);
  }
  [...beside.keys()].forEach(visit);
  return [...seen];
}

function assignHeights(columns, beside) {
  const settleToward = side => column => settle(column, place => beside.get(place).filter(each => each.column === place.column + side));
  for (const column of columns) column.forEach((place, at) => { place.y = at * ROW_HEIGHT; });
  columns.forEach(settleToward(-1));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    [...columns].reverse().forEach(settleToward(1));
    columns.forEach(settleToward(-1));
  }
}

// Nodes, and the labels from `labelOf(edge, isBackward)`, come with a `width`. Each gets its centre as `x` and `y`.
// Each edge gets the `route` of places that it passes, of which the second is its label.
export function layOut(nodes, edges, labelOf) {
  assignColumns(nodes, edges);
  for (const edge of edges) edge.route = route(edge, labelOf);
  const beside = neighbours(edges.map(edge => edge.route)), places = walkOrder(beside);
  const count = 1 + Math.max(...places.map(place => place.column));
  const columns = Array.from({ length: count }, (_, at) => places.filter(place => place.column === at));
  assignHeights(columns, beside);
  const top = Math.min(...places.map(place => place.y)) - ROW_HEIGHT / 2 - MARGIN;
  let left = MARGIN;
  for (const column of columns) {
    const columnWidth = Math.max(0, ...column.map(place => place.width));
    for (const place of column) Object.assign(place, { x: left + columnWidth / 2, y: Math.round(place.y - top), columnWidth });
    left += columnWidth + COLUMN_GAP;
  }
  return { width: left - COLUMN_GAP + MARGIN, height: Math.max(...places.map(place => place.y)) + ROW_HEIGHT / 2 + MARGIN };
}
