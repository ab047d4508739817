"""The algorithms of ../ldscript in Python. `programs.py NAME` prints one's answer and its time in ms."""

import re
import sys
import time
from functools import reduce
from operator import add


def bubble_sort() -> int:
    items = [i * 7919 % 10007 for i in range(1, 2001)]
    size = len(items)
    for sweep in range(1, size):
        for j in range(1, size - sweep + 1):
            if items[j - 1] > items[j]:
                items[j - 1], items[j] = items[j], items[j - 1]
    return sum(position * item for position, item in enumerate(items, 1))


def fib(n: int = 32) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def key(i: int) -> str:
    return "key" + str(i)


def map_() -> int:
    table = {}
    for i in range(1, 200_001):
        table[key(2 * i)] = i
    total = 0
    for i in range(1, 400_001):
        k = key(i)
        if k in table:
            total += table[k]
    return total


def fold(x: int, pivot: int) -> int:
    return pivot - x if x < pivot else x - pivot


def maplist_reduce(n: int = 1_000_000) -> int:
    tripled = list(map(lambda x: 3 * x, range(1, n + 1)))
    return reduce(add, [fold(x, n) for x in tripled])


def sieve(top: int = 1_000_000) -> int:
    prime = list(map(lambda _: True, range(top + 1)))
    found = 0
    for i in range(2, top + 1):
        if prime[i]:
            found += 1
            if i * i <= top:
                for k in range(i, top // i + 1):
                    prime[i * k] = False
    return found


def line(i: int) -> str:
    text = ""
    for j in range(1, 11):
        text = text + "w" + str(i * j) + "-"
    return text.upper()


def strings() -> int:
    wanted, digits = re.compile("7[0-9]3-"), re.compile("[0-4]+")
    total = 0
    for i in range(1, 20_001):
        text = line(i)
        if wanted.search(text):
            total += 1000
        total += len(digits.sub("_", text))
    return total


PROGRAMS = {"bubble-sort": bubble_sort, "fib": fib, "map": map_, "maplist-reduce": maplist_reduce, "sieve": sieve, "strings": strings}

if __name__ == "__main__":
    start = time.perf_counter()
    answer = PROGRAMS[sys.argv[1]]()
    print(answer, (time.perf_counter() - start) * 1000)
