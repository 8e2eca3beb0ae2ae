"""A network on the graph of order lines and pods, for `observation="graph"`.

This network has the interface that `ppo.network` asks for, and needs only PyTorch. To start your
own from it, copy this file and give `ppo.network=my_module:GraphNetwork`.

What a line or a pod is worth depends on the station. So each involved station gets a copy of the
graph, called a view. The nodes of all views in a batch are packed into one list without padding.
"""

from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn.functional import embedding_bag

Observations = dict[str, Tensor]
CRITIC_WIDTH = 64
AUCTION_SHARPNESS = 30.0
"""The differences between scaled trips are small, and this factor turns them into clear bids."""
AUCTION_TEMPERATURES, PRICE_STEP = [8 ** (later / 23) for later in range(23, -1, -1)], 1.6
"""Prices settle in few rounds if the bids begin soft, and if each change of price overshoots."""


class Edges:
    """Weighted edges, sorted by both ends, so that a sum along them is fast in either direction."""

    def __init__(
        self, pods: Tensor, lines: Tensor, shares: Tensor, counts: tuple[int, int]
    ) -> None:
        self.into = (
            sorted_by(pods, lines, shares, counts[0]),
            sorted_by(lines, pods, shares, counts[1]),
        )

    def to_pods(self, from_lines: Tensor) -> Tensor:
        return SumAlongEdges.apply(from_lines, *self.into)

    def to_lines(self, from_pods: Tensor) -> Tensor:
        return SumAlongEdges.apply(from_pods, *reversed(self.into))


def sorted_by(targets: Tensor, sources: Tensor, weights: Tensor, count: int) -> tuple[Tensor, ...]:
    """Edges as `embedding_bag` takes them: the sources, each target's offset, and the weights."""
    order, degrees = targets.int().argsort(stable=True), targets.bincount(minlength=count)
    return sources[order], degrees.cumsum(0) - degrees, weights[order]


class SumAlongEdges(torch.autograd.Function):
    """A sum along edges, whose gradient is the same sum in the other direction.

    PyTorch's automatic gradient takes much longer.
    """

    @staticmethod
    def forward(context: Any, values: Tensor, forward_edges: Any, backward_edges: Any) -> Tensor:
        context.backward_edges, (sources, starts, weights) = backward_edges, forward_edges
        return embedding_bag(sources, values, starts, mode="sum", per_sample_weights=weights)

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None, None]:
        return SumAlongEdges.apply(gradient.contiguous(), context.backward_edges, None), None, None


class Nodes:
    """The nodes of one kind that a mask selects, in each view."""

    def __init__(self, mask: Tensor, sample_of_view: Tensor) -> None:
        is_used = mask[sample_of_view] > 0
        self.view, self.row = is_used.nonzero(as_tuple=True)
        self.sample, self.count, self.rows = sample_of_view[self.view], len(self.row), mask.shape[1]
        # A last row and a last column stand for the pointer -1, which leads to the node `count`.
        self.numbers = self.row.new_full((len(is_used) + 1, self.rows + 1), self.count)
        self.numbers[self.view, self.row] = torch.arange(self.count, device=mask.device)

    def take(self, table: Tensor) -> Tensor:
        """Each node's row in one table of the observations."""
        return table.flatten(0, 1).index_select(0, self.sample * self.rows + self.row)


class Graph(NamedTuple):
    edges: Edges
    order_of_line: Tensor
    orders: int
    row_of_line: Tensor
    """The copies of a line in the views of one observation have the same number here."""
    copies: Tensor
    """For each number in `row_of_line`, how many views have that line."""


def sum_by(groups: Tensor, values: Tensor, count: int) -> Tensor:
    return values.new_zeros(count, values.shape[1]).index_add_(0, groups, values)


def pick(values: Tensor, numbers: Tensor) -> Tensor:
    """Select rows of `values`. The number one past the last row gives zeros."""
    padded = torch.cat([values, values.new_zeros(1, values.shape[1])])
    return padded.index_select(0, numbers.flatten()).unflatten(0, numbers.shape)


class Layer(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.update_pod, self.offer = nn.Linear(2 * width, width), nn.Linear(width, width)
        self.update_line = nn.Linear(2 * width, width)
        self.from_order = nn.Linear(width, width, bias=False)
        self.from_views = nn.Linear(width, width, bias=False)

    def forward(self, lines: Tensor, pods: Tensor, graph: Graph) -> tuple[Tensor, Tensor]:
        # 1. A pod sums the lines that it holds.
        served = graph.edges.to_pods(lines) / 4
        pods = pods + self.update_pod(torch.cat([pods, served], 1)).relu_()

        # 2. A line takes a softmax-weighted mean of its pods' offers, channel by channel, and so
        #    can find its best pod. The 1 is an offer of zero, which a line without pods gets.
        offers = self.offer(pods).clamp(-20, 20)
        weights = offers.exp()
        best = graph.edges.to_lines(weights * offers) / (1 + graph.edges.to_lines(weights))
        update = self.update_line(torch.cat([lines, best], 1))

        # 3. A line adds the sum over its order, and the mean over its copies at all stations.
        orders = sum_by(graph.order_of_line, best, graph.orders)
        update = update + self.from_order(orders).index_select(0, graph.order_of_line)
        if len(graph.copies) < len(lines):
            means = sum_by(graph.row_of_line, best, len(graph.copies)) / graph.copies
            update = update + self.from_views(means.index_select(0, graph.row_of_line) - best)
        return lines + update.relu_(), pods


class Auction(nn.Module):
    """In waves, the pods at the stations bid for the free locations, of which each holds one pod.

    Each pod's features set its weights for the features of a location. The price of a location
    rises while more than one pod's worth of bids goes to it (Sinkhorn's iteration).
    """

    def __init__(self, size: dict[str, int], width: int) -> None:
        super().__init__()
        pod, location = size["pods"] + 1 + size["context"], size["locations"] + 1
        self.weigh = nn.Sequential(nn.Linear(pod, width), nn.Tanh(), nn.Linear(width, location))
        self.foresee = nn.Sequential(
            nn.Linear(pod + location, CRITIC_WIDTH), nn.ReLU(), nn.Linear(CRITIC_WIDTH, 1)
        )
        for last in (self.weigh[-1], self.foresee[-1]):
            for weights in last.parameters():
                nn.init.zeros_(weights)

    def forward(self, obs: Observations, valid: Tensor) -> tuple[Tensor, Tensor]:
        """What the auction adds to each candidate's score, and to each observation's value."""
        is_free, samples = obs["location_mask"] > 0, torch.arange(len(valid), device=valid.device)
        is_away = (obs["pod_mask"] > 0) & (obs["pod_station"] >= 0)
        pods = Nodes(is_away & is_free.any(1, keepdim=True), samples)
        if not pods.count:
            return obs["context"].new_zeros(valid.shape), obs["context"].new_zeros(len(valid), 1)
        station, is_free = pods.take(obs["pod_station"]).long(), is_free[pods.sample]
        own_trip = pods.take(obs["trips"]).gather(1, station[:, None])
        bidders = torch.cat([pods.take(obs["pods"]), own_trip, obs["context"][pods.sample]], 1)
        trips = obs["location_trips"][pods.sample, :, station]
        offered = torch.cat([obs["locations"][pods.sample], trips[..., None]], 2)
        offered = offered.where(is_free[..., None], 0)
        worth = AUCTION_SHARPNESS * (offered * self.weigh(bidders)[:, None]).sum(2)

        bids, prices = worth, worth.new_zeros(len(valid), worth.shape[1])
        for temperature in AUCTION_TEMPERATURES:
            shares = (bids / temperature).masked_fill(~is_free, -torch.inf).softmax(1)
            demand = sum_by(pods.sample, shares, len(valid)) + 1e-6
            prices = prices.add(demand.log(), alpha=PRICE_STEP * temperature).relu_()
            bids = worth - prices.index_select(0, pods.sample)

        pod, location = (obs[f"candidate_{kind}"].where(valid, -1) for kind in ("pod", "location"))
        own_bids = pick(bids, pods.numbers[samples, pod[:, 0].long()])
        lowest = own_bids.amin(1, keepdim=True)  # for a location that the graph has left out
        scores = own_bids.gather(1, location.long().clamp(min=0)).where(location >= 0, lowest)
        expected = (shares.detach()[..., None] * offered).sum(1)
        values = self.foresee(torch.cat([bidders, expected], 1))
        return scores, sum_by(pods.sample, values, len(valid))


class GraphNetwork(nn.Module):
    """Scores each candidate from its features and from its nodes after `layers` layers.

    Without the graph, this is the network `candidates`, with the same names for the same weights.
    The graph's contribution starts at zero, so that such an agent can serve as a warm start.
    """

    def __init__(
        self,
        observation_space: Any,
        action_space: Any,
        width: int = 32,
        graph_width: int = 32,
        layers: int = 2,
    ) -> None:
        super().__init__()
        size = {name: space.shape[-1] for name, space in observation_space.items()}
        features, context, robots = size["candidates"], size["context"], size.get("robots", 0)
        self.embed_view = nn.Linear(context + size["stations"] + robots, 2 * graph_width)
        self.embed_line = nn.Linear(size["lines"] + size["orders"] + 3, graph_width, bias=False)
        self.embed_pod = nn.Linear(size["pods"] + 2, graph_width, bias=False)
        self.layers = nn.ModuleList(Layer(graph_width) for _ in range(layers))

        self.embed_row = nn.Linear(features, width, bias=False)
        self.embed_context = nn.Linear(context, width)
        self.embed_nodes = nn.Linear(2 * graph_width, width, bias=False)
        self.embed_pooled = nn.Linear(2 * graph_width, width, bias=False)
        self.mix = nn.Linear(width, width)
        self.score = nn.Linear(width, 1, bias=False)
        self.score_directly = nn.Linear(features, 1, bias=False)
        self.critic = nn.Sequential(
            nn.Linear(2 * features + context, CRITIC_WIDTH),
            nn.Tanh(),
            nn.Linear(CRITIC_WIDTH, CRITIC_WIDTH),
            nn.Tanh(),
        )
        self.critic_of_graph = nn.Linear(4 * graph_width, CRITIC_WIDTH, bias=False)
        self.value_net = nn.Linear(CRITIC_WIDTH, 1)
        self.auction = Auction(size, graph_width) if "locations" in size else None
        for last in (self.score, self.score_directly):
            nn.init.normal_(last.weight, std=0.01)
        for share in (self.embed_nodes, self.embed_pooled, self.critic_of_graph):
            nn.init.zeros_(share.weight)

    def forward(self, obs: Observations) -> tuple[Tensor, Tensor]:
        valid, context = obs["candidate_mask"] > 0, obs["context"]
        rows = obs["candidates"].where(valid[..., None], 0)
        nodes, pooled = self.read_graph(obs, valid)
        shared = self.embed_context(context) + self.embed_pooled(pooled)
        hidden = (self.embed_row(rows) + self.embed_nodes(nodes) + shared[:, None]).relu_()
        logits = (self.score(self.mix(hidden).relu_()) + self.score_directly(rows))[..., 0]
        bids, storage_value = self.auction(obs, valid) if self.auction else (0, 0)
        logits = logits + bids

        # The critic sees the candidate that is likely to be taken, and the average one.
        probs = logits.detach().masked_fill(~valid, -torch.inf).softmax(1)
        weights = torch.stack([probs, valid / valid.shape[1]], 1)
        first = self.critic[0](torch.cat([(weights @ rows).flatten(1), context], 1))
        first = first + self.critic_of_graph(torch.cat([(probs[:, None] @ nodes)[:, 0], pooled], 1))
        return logits, self.value_net(self.critic[1:](first)) + storage_value

    def read_graph(self, obs: Observations, valid: Tensor) -> tuple[Tensor, Tensor]:
        """The embeddings of each candidate's order and pod, and each observation's pooled nodes."""
        is_involved = obs["stations"][..., 0] > 0
        is_view = (obs["station_mask"] > 0) & is_involved
        views = Nodes(is_view, torch.arange(len(is_view), device=is_view.device))
        orders, lines, pods = (
            Nodes(obs[f"{kind}_mask"], views.sample) for kind in ("order", "line", "pod")
        )
        graph = packed_graph(obs, views, orders, lines, pods)
        line_states, pod_states = self.embed(obs, views, lines, pods, graph)
        for layer in self.layers:
            line_states, pod_states = layer(line_states, pod_states, graph)

        def pointers(kind: str) -> Tensor:
            return obs[f"candidate_{kind}"].where(valid, -1).long()

        view = views.numbers[:-1].gather(1, pointers("station") % (views.rows + 1))
        order_states = sum_by(graph.order_of_line, line_states, orders.count)
        candidate_orders = pick(order_states, orders.numbers[view, pointers("order")])
        candidate_pods = pick(pod_states, pods.numbers[view, pointers("pod")])
        kinds = (lines, line_states), (pods, pod_states)
        sums = torch.cat([sum_by(kind.sample, states, len(valid)) for kind, states in kinds], 1)
        counts = [kind.sample.bincount(minlength=len(valid)) for kind, _ in kinds]
        # Few nodes are summed and many are averaged, so the result stays bounded on any floor.
        divisors = torch.stack(counts, 1) + 32 * is_view.sum(1, keepdim=True).clamp(min=1)
        pooled = sums / divisors.repeat_interleave(sums.shape[1] // 2, 1)
        return torch.cat([candidate_orders, candidate_pods], 2), pooled

    def embed(
        self, obs: Observations, views: Nodes, lines: Nodes, pods: Nodes, graph: Graph
    ) -> tuple[Tensor, Tensor]:
        """The first states of the lines and the pods, as each view's station sees them."""
        view_inputs = [obs["context"][views.sample], views.take(obs["stations"])]
        if "robots" in obs:
            is_own = obs["robot_station"][views.sample] == views.row[:, None]
            is_own &= obs["robot_mask"][views.sample] > 0
            robots = obs["robots"][views.sample].where(is_own[..., None], 0)
            view_inputs.append(robots.sum(1) / is_own.sum(1, keepdim=True).clamp(min=1))
        for_lines, for_pods = self.embed_view(torch.cat(view_inputs, 1)).chunk(2, 1)

        station = views.row[pods.view]
        pod_station = pods.take(obs["pod_station"])
        pod_is_at = torch.stack([pod_station == station, pod_station >= 0], 1).float()
        trip = pods.take(obs["trips"]).gather(1, station[:, None])
        pod_inputs = torch.cat([pods.take(obs["pods"]), trip, pod_is_at[:, :1]], 1)

        order = lines.sample, lines.take(obs["line_order"]).long()
        is_here = obs["order_station"][order] == views.row[lines.view]
        covered = graph.edges.to_lines(pod_is_at).clamp(max=1)  # by pods here, and at any station
        from_lines = lines.take(obs["lines"]), obs["orders"][order], is_here[:, None], covered
        line_inputs = torch.cat(from_lines, 1)
        return (
            (self.embed_line(line_inputs) + for_lines.index_select(0, lines.view)).relu_(),
            (self.embed_pod(pod_inputs) + for_pods.index_select(0, pods.view)).relu_(),
        )


def packed_graph(
    obs: Observations, views: Nodes, orders: Nodes, lines: Nodes, pods: Nodes
) -> Graph:
    links = Nodes(obs["edge_mask"], views.sample)
    pod, line = links.take(obs["edges"]).long().unbind(1)
    ends = pods.numbers[links.view, pod], lines.numbers[links.view, line]
    edges = Edges(*ends, links.take(obs["edge_shares"]), (pods.count, lines.count))
    order_of_line = orders.numbers[lines.view, lines.take(obs["line_order"]).long()]
    _, row_of_line, copies = (lines.sample * lines.rows + lines.row).unique(
        return_inverse=True, return_counts=True
    )
    return Graph(edges, order_of_line, orders.count, row_of_line, copies[:, None])
