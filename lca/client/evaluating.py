"""Labelled data on its way to the service."""

from functools import partial
from typing import Any

import httpx

from lca.client import wire
from lca.client.calls import Call, Next
from lca.client.uploads import Upload, is_sent_as_it_is, prepare_table_upload, prepare_upload
from lca.models import GraphInfo, LoadOptions, LoadReport, Progress
from lca.models.reviews import Evaluation, EvaluationRequest


def evaluation_call(
    graph_path: str,
    view_path: str,
    data: Any,
    reading: LoadOptions,
    request: EvaluationRequest,
    version: int | None,
    progress: Progress | None,
) -> Call[Evaluation]:
    def send(body: Upload, sent: LoadOptions) -> Call[Evaluation]:
        parameters = sent.model_dump(mode="json") | request.model_dump() | {"version": version}
        read = wire.model_reader(Evaluation)
        return Call("POST", f"{view_path}/evaluate", read, parameters, body.headers, body, long=True)

    def send_pairs(load: LoadReport | None) -> Call[Evaluation]:
        from lca.formats.labelled import defaults_for_pairs

        defaults = defaults_for_pairs(load, has_labels=request.truth == "labels")
        return send(*prepare_upload(data, reading, progress, defaults, is_sync=False))

    def read_graph_info(response: httpx.Response) -> Next[Evaluation]:
        return Next(partial(send_pairs, wire.model_reader(GraphInfo)(response).load))

    if request.truth == "entities":
        return send(*prepare_table_upload(data, reading, progress))
    if is_sent_as_it_is(data):
        return send(*prepare_upload(data, reading, progress))
    # Pairs in memory get their sides here, so the client must first ask whether the graph has any.
    return Call("GET", graph_path, read_graph_info)
