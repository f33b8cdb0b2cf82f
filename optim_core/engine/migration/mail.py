"""Migration with no waiting. An island posts to its outbox, and others read that when they come by.

An outbox's version is odd while it is being written. A reader that finds it so, or changed after
the reading, leaves it for next time. So nobody holds a lock, and a dead worker blocks no one.
"""

from typing import NamedTuple

import numpy as np

from optim_core.engine.archipelago import RANK, Archipelago, island_at
from optim_core.engine.description import RunDescription
from optim_core.engine.island import fitness_of
from optim_core.engine.migration.edges import Edges, new_edges
from optim_core.engine.migration.emigrants import choose_emigrants
from optim_core.engine.migration.exchange import Immigrant, call_topology, settle
from optim_core.engine.migration.replacement import expect_immigrants
from optim_core.engine.migration.standing import standing_of
from optim_core.engine.recording import Recording, record_edge
from optim_core.numerics.arrays import (
    IndexRows,
    Indices,
    Matrices,
    Matrix,
    Vector,
    aligned_zeros,
    copy,
    fill,
    flat,
)
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.signals import fence, publish, read
from optim_core.numerics.streams import States, Stream, draw, pool_size, seed_state


class Mail(NamedTuple):
    """What all workers share."""

    outboxes: Matrices
    """For each island: its emigrants and then its best, each as standing, point and fitness."""
    versions: IndexRows
    posted: IndexRows
    """By target and source: the version of the latest post, and of the latest that was read."""
    taken: IndexRows
    stream_states: States
    """Each island's copy of the migration's stream, so all agree on the edges of exchange k."""


class MailBuffers(NamedTuple):
    """One worker's own scratch space."""

    edges: Edges
    uniforms: Vector
    inbox: Matrices
    """A copy of each outbox."""
    values: Vector
    order: Indices


def new_mail(run: RunDescription, migrants: int) -> Mail:
    count = len(run.islands)
    return Mail(
        outboxes=np.zeros((count, migrants + 1, 1 + run.problem.dim + run.objectives)),
        versions=aligned_zeros(count, 8, dtype=np.int64),
        posted=np.zeros((count, count), np.int64),
        taken=np.zeros((count, count), np.int64),
        stream_states=np.tile(seed_state(run.seed, 0), (count, 1)),
    )


def new_buffers(mail: Mail, most_edges: int) -> MailBuffers:
    arrivals = len(mail.outboxes) * (mail.outboxes.shape[1] - 1)
    edges = new_edges(most_edges)
    inbox, order = np.zeros(mail.outboxes.shape), np.zeros(arrivals, np.int64)
    return MailBuffers(edges, np.zeros(pool_size(2)), inbox, np.zeros(arrivals), order)


@kernel
def post(
    archipelago: Archipelago,
    mail: Mail,
    buffers: MailBuffers,
    source: int,
    hooks: Indices,
    topology: int,
    recording: Recording,
) -> None:
    buffers.edges.used[0], written = 0, False
    stream = Stream(mail.stream_states[source], buffers.uniforms)
    call_topology(topology, (buffers.edges, archipelago.stats, draw(stream, 2)))
    for edge in buffers.edges.pairs[: buffers.edges.used[0]]:
        if edge[0] == source:
            if not written:
                _write(archipelago, mail.outboxes[source], mail.versions[source], source, hooks)
                written = True
            publish(mail.posted[edge[1]][source:], mail.versions[source, 0])
            record_edge(recording, archipelago.stats[source]["generation"], source, edge[1])


@kernel
def _write(
    archipelago: Archipelago, outbox: Matrix, version: Indices, source: int, hooks: Indices
) -> None:
    island, migration = island_at(archipelago, source), archipelago.migration
    standing = standing_of(island, hooks[RANK], island.fitness[:0])
    chosen = choose_emigrants(island, standing, migration.emigrant_choice, migration.migrants)
    publish(version, version[0] + 1)
    fence()
    fill(flat(outbox), np.inf)
    for k, i in enumerate(chosen):
        outbox[k, 0] = standing[i]
        copy(fitness_of(island, i), outbox[k][1 + len(island.best) :])
        copy(island.population[i], outbox[k][1:])
    outbox[-1, 0] = island.stats.best
    copy(island.best, outbox[-1][1:])
    publish(version, version[0] + 1)


@kernel
def take_in(
    archipelago: Archipelago, mail: Mail, buffers: MailBuffers, target: int, hooks: Indices
) -> None:
    island, migration = island_at(archipelago, target), archipelago.migration
    arrived = buffers.order[: _read_outboxes(mail, buffers, target)]
    if len(arrived) == 0:
        return
    rank_best(buffers.values, arrived)
    expect_immigrants(island.indices, migration.replacement)
    for arrival in arrived:
        source, k = divmod(arrival, migration.migrants)
        row, best = buffers.inbox[source, k], buffers.inbox[source, -1]
        end = 1 + len(island.best)
        immigrant = Immigrant(row[1:end], row[end:], source, best[1:end], best[0])
        if not settle(migration, immigrant, island, target, hooks):
            return


@kernel
def _read_outboxes(mail: Mail, buffers: MailBuffers, target: int) -> int:
    """Returns how many have arrived. A row with an infinite standing is empty, or worthless."""
    migrants, count = mail.outboxes.shape[1] - 1, 0
    fill(buffers.values, np.inf)
    for source in range(len(mail.outboxes)):
        if read(mail.posted[target][source:]) <= mail.taken[target, source]:
            continue
        version = read(mail.versions[source])
        copy(flat(mail.outboxes[source]), flat(buffers.inbox[source]))
        fence()
        if version % 2 == 0 and read(mail.versions[source]) == version:
            mail.taken[target, source] = version
            for k in range(migrants):
                standing = buffers.values[source * migrants + k] = buffers.inbox[source, k, 0]
                count += standing < np.inf
    return count
