"""RDF datasets as sets of statements, compared exactly but for the labels of blank nodes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from .comparison import Mismatch
from .terms import Term, parse_term

Statement = tuple[Term, ...]  # with a fourth term in a named graph
Colours = dict[Term, int]

TERM = re.compile(r'<[^>]*>|_:[^\s<"]*[^\s<".]|"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^<[^>]*>)?|(#.*)')


def parse_nquads(text: str) -> set[Statement]:
    lines = (tuple(parse_term(match[0]) for match in TERM.finditer(line) if not match[1]) for line in re.split("[\r\n]", text))
    return set(filter(None, lines))


def to_nquads(statements: Iterable[Statement]) -> str:
    def escaped(text: str, special: str) -> str:
        return re.sub(special, lambda match: f"\\u{ord(match[0]):04X}", text)

    def spelled(term: Term) -> str:
        if term.kind == "uri":
            return "<" + escaped(term.text, r'[\0- <>"{}|^`\\]') + ">"
        if term.kind == "bnode":
            return "_:" + term.text
        suffix = f"@{term.language}" if term.language else f"^^<{term.datatype}>" if term.datatype else ""
        return '"' + escaped(term.text, r'[\0-\x1f"\\]') + '"' + suffix

    return "".join(" ".join(map(spelled, statement)) + " .\n" for statement in statements)


def coloured(statement: Statement, colours: Colours) -> tuple[Term | int, ...]:
    return tuple(colours.get(term, term) for term in statement)


def refined(statements: set[Statement], colours: Colours) -> Colours:
    """Tells blank nodes apart by what is said of them, until that tells no more."""
    while True:
        mentions = defaultdict(list)
        for statement in statements:
            for position, term in enumerate(statement):
                mentions[term].append(hash((position, coloured(statement, colours))))
        finer = {blank: hash((colour, *sorted(mentions[blank]))) for blank, colour in colours.items()}
        if len(set(finer.values())) == len(set(colours.values())):
            return finer
        colours = finer


def correspond(ours: set[Statement], theirs: set[Statement], our_colours: Colours, their_colours: Colours) -> bool:
    our_colours, their_colours = refined(ours, our_colours), refined(theirs, their_colours)
    if Counter(coloured(each, our_colours) for each in ours) != Counter(coloured(each, their_colours) for each in theirs):
        return False
    counts = Counter(our_colours.values())
    blank = next((blank for blank, colour in our_colours.items() if counts[colour] > 1), None)
    if blank is None:
        return len(our_colours) == len(their_colours)
    twins = [other for other, colour in their_colours.items() if colour == our_colours[blank]]
    return any(correspond(ours, theirs, our_colours | {blank: 0}, their_colours | {twin: 0}) for twin in twins)


def require_same_dataset(expected: set[Statement], actual: set[Statement]) -> None:
    colours = [{term: 0 for statement in each for term in statement if term.kind == "bnode"} for each in (expected, actual)]
    if not correspond(expected, actual, *colours):
        wanted, got = (Counter(coloured(statement, blanks) for statement in each) for each, blanks in zip((expected, actual), colours))
        if wanted == got:
            raise Mismatch("the blank nodes are joined otherwise")
        raise Mismatch(f"missing {list(wanted - got)[:10]}\n  surplus {list(got - wanted)[:10]}")
