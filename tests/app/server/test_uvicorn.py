"""The service builds on members that uvicorn does not promise to keep. These tests name the one that has gone."""

import asyncio
import inspect

import pytest
import uvicorn
from lca.app.server.protocol import LimitedHttpProtocol
from lca.app.server.serve import Supervisor
from uvicorn.server import ServerState
from uvicorn.supervisors.multiprocess import Process

OVERRIDDEN = {
    LimitedHttpProtocol: [
        "connection_made",
        "connection_lost",
        "data_received",
        "on_headers_complete",
        "on_body",
        "on_message_complete",
        "_should_upgrade",
        "pause_writing",
        "resume_writing",
    ],
    Supervisor: ["keep_subprocess_alive", "terminate_all"],
}


async def no_app(scope, receive, send):
    raise AssertionError("no request is served here")


@pytest.fixture
def config():
    return uvicorn.Config(no_app, log_config=None, ws="none", lifespan="off")


@pytest.mark.parametrize(("ours", "name"), [(ours, name) for ours, names in OVERRIDDEN.items() for name in names])
def test_each_method_that_we_override_is_there_with_the_same_parameters(ours, name):
    theirs = vars(ours.__base__)[name]
    assert list(inspect.signature(vars(ours)[name]).parameters) == list(inspect.signature(theirs).parameters)


def test_the_protocol_has_the_members_that_we_use(config):
    async def members():
        protocol = LimitedHttpProtocol.__base__(config=config, server_state=ServerState(), app_state={})
        protocol.on_message_begin()
        return set(dir(protocol))

    used = {"cycle", "flow", "headers", "loop", "parser", "pipeline", "scope", "transport", "url"}
    used |= {"_unset_keepalive_if_required"}
    used |= {"timeout_keep_alive", "timeout_keep_alive_handler", "timeout_keep_alive_task"}
    assert used - asyncio.run(members()) == set()


def test_a_worker_has_the_pipe_that_we_close(config):
    worker = Process(config, [])
    worker.child_conn.close()
    assert worker.child_conn.closed
    assert worker.exitcode is None
