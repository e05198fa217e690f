"""Makes a blocking and an async method of each remote call, which is described once.

A class such as `GraphCalls` has methods that return a `Call[T]`, marked `@remote`. A class that inherits them together
with `Blocking` or `Awaiting` gets ordinary methods in their place, which send the call and give the `T`. These take
their docstrings from the class that they mirror, so `help()` shows the same in this process and in both clients.
"""

import asyncio
import inspect
from collections.abc import Callable, Coroutine
from typing import (
    TYPE_CHECKING,
    Any,
    Concatenate,
    ForwardRef,
    Generic,
    ParamSpec,
    Self,
    TypeVar,
    get_args,
    get_origin,
    overload,
)

from lca.client.calls import Call
from lca.client.senders import AsyncSender, Sender

P = ParamSpec("P")
T = TypeVar("T")

MOST_ITEMS_ON_LOOP = 100


class Blocking:
    """A class whose remote methods wait for their answer."""

    _sender: Sender

    def __init_subclass__(cls, *, mirrors: type) -> None:
        super().__init_subclass__()
        _add_methods(cls, mirrors, awaited=False)


class Awaiting:
    """A class whose remote methods are coroutines."""

    _sender: AsyncSender

    def __init_subclass__(cls, *, mirrors: type) -> None:
        super().__init_subclass__()
        _add_methods(cls, mirrors, awaited=True)


class remote(Generic[P, T]):
    """Marks a method that describes a call."""

    def __init__(self, describe: Callable[Concatenate[Any, P], Call[T]]) -> None:
        self.describe = describe

    async def describe_on_loop(self, handle: Awaiting, /, *args: P.args, **kwargs: P.kwargs) -> Call[T]:
        return self.describe(handle, *args, **kwargs)

    def method(self, *, awaited: bool) -> Callable[..., Any]:
        def blocking(handle: Blocking, /, *args: P.args, **kwargs: P.kwargs) -> T:
            return handle._sender.send(self.describe(handle, *args, **kwargs))

        async def awaiting(handle: Awaiting, /, *args: P.args, **kwargs: P.kwargs) -> T:
            return await handle._sender.send(await self.describe_on_loop(handle, *args, **kwargs))

        return awaiting if awaited else blocking

    # Tells type checkers and editors what `_add_methods` puts in this place.
    if TYPE_CHECKING:

        @overload
        def __get__(self, handle: Blocking, owner: type) -> Callable[P, T]: ...
        @overload
        def __get__(self, handle: Awaiting, owner: type) -> Callable[P, Coroutine[Any, Any, T]]: ...
        @overload
        def __get__(self, handle: None, owner: type) -> Callable[..., Any]: ...
        def __get__(self, handle: object, owner: type) -> Callable[..., Any]: ...


class remote_in_thread(remote[P, T]):
    """For a call that takes long to describe, which must not happen on the event loop."""

    async def describe_on_loop(self, handle: Awaiting, /, *args: P.args, **kwargs: P.kwargs) -> Call[T]:
        return await asyncio.to_thread(self.describe, handle, *args, **kwargs)


class remote_in_thread_if_large(remote_in_thread[P, T]):
    """For a call whose lists may have any length. Describing a few items costs less than handing them to a thread."""

    async def describe_on_loop(self, handle: Awaiting, /, *args: P.args, **kwargs: P.kwargs) -> Call[T]:
        if all(map(_is_small, (*args, *kwargs.values()))):
            return self.describe(handle, *args, **kwargs)
        return await super().describe_on_loop(handle, *args, **kwargs)


def _is_small(argument: object) -> bool:
    """A generator or a frame is not, since reading it may take any time."""
    if isinstance(argument, list | tuple | dict):
        return len(argument) <= MOST_ITEMS_ON_LOOP
    return argument is None or isinstance(argument, int | str)


class remote_attribute(Generic[T]):
    """An attribute that the service is asked for at each use. `describe` is given its name."""

    def __init__(self, describe: Callable[[Any, str], Call[T]]) -> None:
        self._describe = describe

    def attribute(self, name: str, *, awaited: bool, doc: str | None) -> property:
        ask = remote(self._describe).method(awaited=awaited)
        return property(lambda handle: ask(handle, name), doc=doc)

    if TYPE_CHECKING:

        @overload
        def __get__(self, handle: Blocking, owner: type) -> T: ...
        @overload
        def __get__(self, handle: Awaiting, owner: type) -> Coroutine[Any, Any, T]: ...
        @overload
        def __get__(self, handle: None, owner: type) -> Self: ...
        def __get__(self, handle: Any, owner: type) -> object: ...


def _add_methods(cls: type, mirrored: type, *, awaited: bool) -> None:
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        doc = None if name.startswith("_") else getattr(mirrored, name).__doc__
        if isinstance(member, remote):
            method = member.method(awaited=awaited)
            _present_as(method, cls, member.describe, doc)
            setattr(cls, name, method)
        elif isinstance(member, remote_attribute):
            setattr(cls, name, member.attribute(name, awaited=awaited, doc=doc))
        elif inspect.isfunction(member) and member.__doc__ is None:
            member.__doc__ = doc


def _present_as(method: Any, cls: type, describe: Callable[..., Any], doc: str | None) -> None:
    """Gives the method the name and the parameters of its description, and the type that it really returns."""
    signature = inspect.signature(describe)
    (result,) = get_args(signature.return_annotation)
    result = result.__forward_arg__ if isinstance(result, ForwardRef) else result
    result = None if result is type(None) else _type_arguments(cls).get(result, result)
    method.__signature__ = signature.replace(return_annotation=result)
    method.__annotations__ = describe.__annotations__ | {"return": result}
    method.__name__, method.__qualname__ = describe.__name__, f"{cls.__qualname__}.{describe.__name__}"
    method.__module__, method.__doc__ = cls.__module__, doc


def _type_arguments(cls: type) -> dict[object, object]:
    """For `class Client(DatabaseCalls[RemoteGraph])`, says that `GraphT` is `RemoteGraph`."""
    return {
        variable: argument
        for base in vars(cls).get("__orig_bases__", ())
        for variable, argument in zip(getattr(get_origin(base), "__parameters__", ()), get_args(base), strict=True)
    }
