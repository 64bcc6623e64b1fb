"""The assignment problem on a sparse graph, by shortest augmenting paths (Jonker and Volgenant).

It is a kernel because a search under a repack budget solves it for every plan that it breeds.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints, offsets
from sbsrs.compiled import inline, kernel

UNMATCHED = -1


class _Graph(NamedTuple):
    """Row `r` has the edges from `first[r]` up to `first[r + 1]`."""

    first: Ints
    column: Ints
    cost: Ints


class _Columns(NamedTuple):
    """`seen_by` is the last row whose search reached a column, by way of the edge `via`, at `distance`."""

    row: Ints
    price: Ints
    distance: Ints
    via: Ints
    seen_by: Ints
    settled: Ints


def best_matching(row: Ints, column: Ints, weight: Ints) -> Ints:
    """For each row, its column in a matching of the highest total weight, or UNMATCHED. Edges are distinct."""
    rows, columns = int(row.max()) + 1, int(column.max()) + 1
    row = np.concatenate([row, np.arange(rows)]).astype(np.int64)  # a spare column a row stands for no match
    order = np.argsort(row, kind="stable")
    column = np.concatenate([column, columns + np.arange(rows)]).astype(np.int64)[order]
    graph = _Graph(offsets(np.bincount(row)), column, -np.concatenate([weight, np.zeros(rows, np.int64)])[order])
    state = _Columns(*(np.full(columns + rows, start, np.int64) for start in (UNMATCHED, 0, 0, 0, -1, 0)))
    edge_of_row = np.zeros(rows, np.int64)
    _assign(graph, row[order], state, edge_of_row, np.zeros((len(row) + 1, 2), np.int64))
    return np.where(column[edge_of_row] < columns, column[edge_of_row], UNMATCHED)


@kernel
def _assign(graph: _Graph, row_of_edge: Ints, columns: _Columns, edge_of_row: Ints, heap: Ints) -> None:
    for start in range(len(edge_of_row)):
        row, base, waiting, settled, nearest, distance = start, 0, 0, 0, 0, 0
        while row != UNMATCHED:  # Dijkstra's search for the nearest free column
            for edge in range(graph.first[row], graph.first[row + 1]):
                column = graph.column[edge]
                reached = base + graph.cost[edge] - columns.price[column]
                if columns.seen_by[column] != start or reached < columns.distance[column]:
                    columns.seen_by[column], columns.distance[column], columns.via[column] = start, reached, edge
                    waiting += 1
                    _push(heap, waiting, 2 * reached + (columns.row[column] != UNMATCHED), column)  # free ones first
            while True:
                distance, nearest = heap[1, 0] >> 1, heap[1, 1]
                _pop(heap, waiting)
                waiting -= 1
                if distance == columns.distance[nearest]:
                    break
            columns.settled[settled] = nearest
            settled += 1
            row = columns.row[nearest]
            if row != UNMATCHED:
                base = distance - graph.cost[edge_of_row[row]] + columns.price[nearest]
        for i in range(settled):
            columns.price[columns.settled[i]] += columns.distance[columns.settled[i]] - distance
        while row != start:
            edge = columns.via[nearest]
            row = columns.row[nearest] = row_of_edge[edge]
            nearest, edge_of_row[row] = graph.column[edge_of_row[row]], edge


@inline
def _push(heap: Ints, at: int, key: int, value: int) -> None:
    """A binary heap from index 1, which has just grown to end at `at`."""
    while at > 1 and heap[at >> 1, 0] > key:
        heap[at, 0], heap[at, 1] = heap[at >> 1, 0], heap[at >> 1, 1]
        at >>= 1
    heap[at, 0], heap[at, 1] = key, value


@inline
def _pop(heap: Ints, size: int) -> None:
    at = 1
    while 2 * at < size:
        child = 2 * at + (2 * at + 1 < size and heap[2 * at + 1, 0] < heap[2 * at, 0])
        if heap[child, 0] >= heap[size, 0]:
            break
        heap[at, 0], heap[at, 1] = heap[child, 0], heap[child, 1]
        at = child
    heap[at, 0], heap[at, 1] = heap[size, 0], heap[size, 1]
