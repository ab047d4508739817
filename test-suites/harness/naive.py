"""Random graph patterns, each with its meaning worked out bottom-up as SPARQL's algebra defines it."""

import itertools
import random
from collections.abc import Callable
from dataclasses import dataclass

Triple = tuple[str, str, str]
Solution = dict[str, str]
Pairs = list[tuple[str, str]]
# A condition gives None for an error.
Condition = Callable[[Solution], bool | None]

NODES = ["<urn:a>", "<urn:b>", "<urn:c>", "<urn:d>"]
OBJECTS = [*NODES, "1", "2", "3"]
PREDICATES = ["<urn:p>", "<urn:q>", "<urn:r>"]
VARIABLES = ["?w", "?x", "?y", "?z"]


@dataclass
class Pattern:
    text: str
    solutions: list[Solution]


def compatible(one: Solution, other: Solution) -> bool:
    return all(other.get(name, value) == value for name, value in one.items())


def join(left: list[Solution], right: list[Solution]) -> list[Solution]:
    return [one | other for one in left for other in right if compatible(one, other)]


def matching(terms: tuple[str, ...], rows: list[tuple[str, ...]]) -> list[Solution]:
    bound = [({term: value for term, value in zip(terms, row) if term in VARIABLES}, row) for row in rows]
    return [solution for solution, row in bound if tuple(solution.get(term, term) for term in terms) == row]


def then(first: Pairs, second: Pairs) -> Pairs:
    return [(start, end) for start, middle in first for same, end in second if middle == same]


class Generator:
    def __init__(self, seed: int, expression: str = "{}", service: str = "") -> None:
        """Half of the expressions are put in the format `expression`, and some groups are asked of `service`. Neither changes the pattern's meaning."""
        self.seed = seed
        self.random = random.Random(seed)
        self.disguises = random.Random(-seed)
        self.expression, self.service = expression, service
        self.triples: list[Triple] = self.random.sample(list(itertools.product(NODES, PREDICATES, OBJECTS)), 24)
        self.nodes = sorted({term for s, _, o in self.triples for term in (s, o)})
        self.results = (f"?v{number}" for number in itertools.count())

    def term(self, constants: list[str]) -> str:
        return self.random.choice(VARIABLES if self.random.random() < 0.75 else constants)

    def disguised(self, expression: str) -> str:
        return self.expression.format(expression) if self.disguises.random() < 0.5 else expression

    def path(self, depth: int) -> tuple[str, Pairs]:
        if depth == 0:
            predicate, negated = self.random.choice(PREDICATES), self.random.random() < 0.2
            return "!" * negated + predicate, [(s, o) for s, p, o in self.triples if (p == predicate) != negated]
        text, pairs = self.path(depth - 1)
        operator = self.random.choice("^/|+*?")
        if operator == "^":
            return f"^({text})", [(end, start) for start, end in pairs]
        if operator in "/|":
            other_text, other = self.path(depth - 1)
            return f"({text}){operator}({other_text})", then(pairs, other) if operator == "/" else pairs + other
        reached = set(pairs) | {(node, node) for node in self.nodes if operator != "+"}
        while operator != "?" and (further := set(then(list(reached), pairs)) - reached):
            reached |= further
        return f"({text}){operator}", sorted(reached)

    def triple(self) -> Pattern:
        subject, object_ = self.term(NODES), self.term(self.nodes)
        if self.random.random() < 0.25:
            text, pairs = self.path(self.random.randint(1, 2))
            return Pattern(f"{subject} {text} {object_} .", matching((subject, object_), list(pairs)))
        terms = (subject, self.random.choice([*PREDICATES * 3, "?w"]), object_)
        return Pattern(" ".join(terms) + " .", matching(terms, list(self.triples)))

    def condition(self) -> tuple[str, Condition]:
        name, other = self.random.choice(VARIABLES), self.term(OBJECTS)
        kind = self.random.choice(["bound", "same", "same", "in", "less", "exists", "not", "or"])
        if kind == "bound":
            return f"BOUND({name})", lambda row: name in row
        if kind == "same":
            known = {name, other} & set(VARIABLES)
            text = self.random.choice(["sameTerm({}, {})", "({} = {})", "(STR({}) = STR({}))"]).format(name, other)
            return text, lambda row: row[name] == row.get(other, other) if known <= row.keys() else None
        if kind == "in":
            choices = self.random.choices(NODES, k=3)
            return f"({name} IN ({', '.join(choices)}))", lambda row: row[name] in choices if name in row else None
        if kind == "less":
            return f"({name} < 3)", lambda row: int(row[name]) < 3 if row.get(name, "").isdigit() else None
        if kind == "exists":
            terms = (name, self.random.choice(PREDICATES), other)
            found = matching(terms, list(self.triples))
            return f"EXISTS {{ {' '.join(terms)} }}", lambda row: bool(join([row], found))
        text, test = self.condition()
        if kind == "not":
            return f"(!{text})", lambda row: None if test(row) is None else not test(row)
        other_text, other_test = self.condition()
        return f"({text} || {other_text})", lambda row: test(row) or other_test(row) or (None if test(row) is None else other_test(row))

    def subquery(self, inner: Pattern) -> Pattern:
        columns = self.random.sample(VARIABLES, 2)
        rows = [tuple((name, row[name]) for name in columns if name in row) for row in inner.solutions]
        head, kind = " ".join(columns), self.random.choice(["all", "distinct", "count"])
        if kind == "all":
            return Pattern(f"{{ SELECT {head} {inner.text} }}", [dict(row) for row in rows])
        if kind == "distinct":
            return Pattern(f"{{ SELECT DISTINCT {head} {inner.text} }}", [dict(row) for row in set(rows)])
        count = next(self.results)
        counted = [dict(row) | {count: str(rows.count(row))} for row in set(rows)]
        return Pattern(f"{{ SELECT {head} (COUNT(*) AS {count}) {inner.text} GROUP BY {head} }}", counted)

    def renamed(self, inner: Pattern) -> Pattern:
        """A subquery that gives one variable, through BIND."""
        source, target = self.random.choice(VARIABLES), self.random.choice(VARIABLES)
        copy = next(self.results)
        rows = [{target: row[source]} if source in row else {} for row in inner.solutions]
        return Pattern(f"{{ SELECT ({copy} AS {target}) {{ SELECT ({self.disguised(source)} AS {copy}) {inner.text} }} }}", rows)

    def joined_part(self, depth: int) -> Pattern:
        kind = self.random.choice(["triple", "triple", "values", *(["group", "union", "subquery", "renamed"] if depth else [])])
        if kind == "triple":
            return self.triple()
        if kind == "values":
            names = self.random.sample(VARIABLES, 2)
            rows = [self.random.choices([*self.nodes, *["UNDEF"] * 4], k=2) for _ in range(3)]
            text = f"VALUES ({' '.join(names)}) {{ {' '.join('(' + ' '.join(row) + ')' for row in rows)} }}"
            return Pattern(text, [{name: value for name, value in zip(names, row) if value != "UNDEF"} for row in rows])
        inner = self.group(depth - 1)
        if kind == "union":
            other = self.group(depth - 1)
            return Pattern(f"{inner.text} UNION {other.text}", inner.solutions + other.solutions)
        if kind == "renamed":
            return self.renamed(inner)
        return self.subquery(inner) if kind == "subquery" else inner

    def with_part(self, rows: list[Solution], depth: int) -> Pattern:
        """One more element of a group, and the group's solutions after it."""
        kind = self.random.choice(["join"] * 4 + ["bind"] + (["optional", "optional", "minus"] if depth and rows != [{}] else []))
        if kind == "join":
            part = self.joined_part(depth)
            return Pattern(part.text, join(rows, part.solutions))
        text, test = self.condition()
        if kind == "bind":
            name = next(self.results)
            return Pattern(f"BIND ({self.disguised(text)} AS {name})", [row if test(row) is None else row | {name: str(test(row)).lower()} for row in rows])
        right = self.group(depth - 1)
        if kind == "minus":
            kept = [row for row in rows if not any(row.keys() & other.keys() and compatible(row, other) for other in right.solutions)]
            return Pattern(f"MINUS {right.text}", kept)
        extended = [[both for both in join([row], right.solutions) if test(both)] or [row] for row in rows]
        # A sub-select keeps the inner group's filters from becoming the condition of OPTIONAL.
        inner = f"{{ SELECT * {right.text} }}" if "FILTER" in right.text else right.text
        return Pattern(f"OPTIONAL {{ {inner} FILTER ({self.disguised(text)}) }}", list(itertools.chain(*extended)))

    def query(self) -> Pattern:
        return self.group(2)

    def group(self, depth: int) -> Pattern:
        texts: list[str] = []
        rows: list[Solution] = [{}]
        for _ in range(self.random.randint(1, 3)):
            if len(rows) < 200:
                part = self.with_part(rows, depth)
                texts, rows = [*texts, part.text], part.solutions
        if self.random.random() < 0.3:
            # An empty answer shows little, so a filter gets a few tries to let something through.
            tries = [self.condition() for _ in range(3)]
            text, test = next((each for each in tries if any(map(each[1], rows))), tries[0])
            texts.insert(self.random.randrange(len(texts) + 1), f"FILTER ({self.disguised(text)})")
            rows = [row for row in rows if test(row)]
        text = "{ " + " ".join(texts) + " }"
        is_remote = self.service and "SERVICE" not in text and self.disguises.random() < 0.5
        return Pattern(f"{{ SERVICE <{self.service}> {text} }}" if is_remote else text, rows)
