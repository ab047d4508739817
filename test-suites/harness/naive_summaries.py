"""Random patterns of which only a few variables are read, and richer EXISTS: what the planner has shortcuts for."""

from collections.abc import Callable

from .naive import PREDICATES, VARIABLES, Condition, Generator, Pattern, Solution, join, matching

AGGREGATES: dict[str, Callable[[list[str | None]], int]] = {
    "COUNT(*)": len,
    "COUNT({})": lambda values: sum(value is not None for value in values),
    "COUNT(DISTINCT {})": lambda values: len(set(values) - {None}),
    "SUM(IF(BOUND({0}) && isLiteral({0}), {0}, 5))": lambda values: sum(int(value) if value and value.isdigit() else 5 for value in values),
    "COUNT(DISTINCT isIRI({}))": lambda values: len({value.isdigit() for value in values if value}),
}


class Summaries(Generator):
    def triple(self) -> Pattern:
        """Often a ray of a star around ?x, whose other end nothing else mentions."""
        if self.random.random() < 0.5:
            return super().triple()
        predicate = self.random.choice(PREDICATES)
        return Pattern(f"?x {predicate} [] .", [{"?x": s} for s, p, _ in self.triples if p == predicate])

    def sought(self) -> Pattern:
        """Without paths, for which substituting is not joining."""
        if self.random.random() < 0.2:
            left, right = self.sought(), self.sought()
            return Pattern(f"{{ {left.text} }} UNION {{ {right.text} }}", left.solutions + right.solutions)
        terms = (self.random.choice(["?x", *VARIABLES]), self.random.choice(PREDICATES), self.term(self.nodes))
        return Pattern(" ".join(terms) + " .", matching(terms, list(self.triples)))

    def condition(self) -> tuple[str, Condition]:
        kind = self.random.choice(["exists", "exists", "unequal", "other"])
        if kind == "other":
            return super().condition()
        if kind == "unequal":
            one, other = self.random.sample(VARIABLES, 2)
            return f"({one} != {other})", lambda row: row[one] != row[other] if {one, other} <= row.keys() else None
        parts = [self.sought() for _ in range(self.random.randint(1, 2))]
        found = join(parts[0].solutions, parts[-1].solutions) if len(parts) > 1 else parts[0].solutions
        text, test = self.condition() if self.random.random() < 0.3 else ("", lambda _: True)
        wanted = self.random.random() < 0.6
        group = " ".join(part.text for part in parts) + (f" FILTER ({text})" if text else "")
        return f"{'' if wanted else 'NOT '}EXISTS {{ {group} }}", lambda row: any(map(test, join([row], found))) == wanted

    def subquery(self, inner: Pattern) -> Pattern:
        keys = self.random.sample(VARIABLES, self.random.randint(0, 1))
        groups: dict[tuple[tuple[str, str], ...], list[Solution]] = {} if keys else {(): []}
        for row in inner.solutions:
            groups.setdefault(tuple((name, row[name]) for name in keys if name in row), []).append(row)
        if keys and self.random.random() < 0.4:
            return Pattern(f"{{ SELECT DISTINCT {keys[0]} {inner.text} }}", [dict(key) for key in groups])
        (form, compute), argument, result = self.random.choice(list(AGGREGATES.items())), self.random.choice(VARIABLES), next(self.results)
        rows = [dict(key) | {result: str(compute([row.get(argument) for row in members]))} for key, members in groups.items()]
        return Pattern(f"{{ SELECT {' '.join(keys)} ({form.format(argument)} AS {result}) {inner.text} {'GROUP BY ' + keys[0] if keys else ''} }}", rows)

    def query(self) -> Pattern:
        return self.subquery(self.group(self.random.randint(1, 2)))
