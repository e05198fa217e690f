"""The parameters that several families share. A row of the table names one of these models, or a subclass."""

from typing import Annotated, Any

from pydantic import Field

from lca.algorithms.local.spec import DEFAULT_BUDGET
from lca.graphs.filters.filter import Filter
from lca.graphs.oracle import GraphOracle
from lca.models import Flag, Label, Numeric, Request, Seed

Epsilon = Annotated[float, Field(gt=0, lt=1), Numeric]


class Seeded(Request):
    """A subclass overrides the methods that its parameters bear on."""

    seed: Seed = Field(0, description="Chooses the randomness. The same seed gives the same answers everywhere.")

    def terminals(self) -> tuple[Label, ...]:
        """The vertices that the parameters name. A graph without them cannot be solved."""
        return ()

    def sides(self) -> tuple[str, ...]:
        """The sides that the parameters name. A graph in which no vertex is on one of them is refused."""
        return ()

    def minds_weights(self) -> bool:
        """False if these parameters make an algorithm that reads weights ignore them."""
        return True

    def reads_holds(self) -> bool:
        """Whether holding or releasing an edge can change the solution."""
        return False

    def guarantee(self, of_algorithm: str) -> str:
        """What the algorithm's guarantee comes to with these parameters."""
        return of_algorithm

    def implied(self) -> dict[str, Any]:
        """The parameters that follow from those given, for a view's description."""
        return {}


class Local(Seeded):
    budget: Annotated[int, Field(ge=1, lt=2**63), Numeric] = Field(
        DEFAULT_BUDGET, description="The most probes for one query."
    )

    def filter(self) -> Filter | None:
        return None

    def keeps_index(self) -> bool:
        return False

    def most_named(self, graph: GraphOracle, vertex: int) -> int:
        """The most vertices that an answer about this one can name, found without asking."""
        return 1


class Indexed(Local):
    index: Flag = Field(False, description="Keep the rows in rank order: fewer probes, and the same answers.")

    def keeps_index(self) -> bool:
        return self.index


class Approximate(Seeded):
    epsilon: Epsilon = Field(0.5, description="Smaller is closer to the optimum, and less stable.")
