// Prefixes are a Map from name to IRI.

// Whether the IRI is absolute and can stand between angle brackets.
export const isWritable = iri => /^[a-z][a-z\d+.-]*:[^\p{Cc} <>"{}|^`\\]*$/iu.test(iri);

export function declaredPrefixes(text) {
  const prologue = /\s*(?:#.*|@?base\s*<[^>]*>|\.|@?prefix\s+([^\s:]*):\s*<([^>]*)>)/giy;
  return new Map([...text.matchAll(prologue)].filter(match => match[2] !== undefined).map(([, name, iri]) => [name, iri]));
}

export const usablePrefixes = listed =>
  new Map(listed.filter(({ name, iri }) => /^(\p{L}[\p{L}\d_.-]*)?$/u.test(name) && isWritable(iri)).map(({ name, iri }) => [name, iri]));

// The text's own come first, and hide the server's of the same name.
export function prefixesFor(text, known) {
  const declared = declaredPrefixes(text);
  return new Map([...declared, ...[...known].filter(([name]) => !declared.has(name))]);
}

export function shortened(iri, prefixes) {
  let best = { name: null, length: 0 };
  for (const [name, namespace] of prefixes) {
    const fits = iri.startsWith(namespace) && /^([\p{L}\d_]([\p{L}\d_.-]*[\p{L}\d_-])?)?$/u.test(iri.slice(namespace.length));
    if (fits && namespace.length > best.length) best = { name, length: namespace.length };
  }
  return best.name === null ? `<${iri}>` : `${best.name}:${iri.slice(best.length)}`;
}
