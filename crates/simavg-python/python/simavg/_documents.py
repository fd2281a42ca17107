"""The results of `inspect` and `check`."""

from dataclasses import dataclass
from typing import Any

from ._errors import InputError


@dataclass(frozen=True, repr=False)
class Inspection:
    """What was read. `summary` is the document of `simavg inspect --json`."""

    summary: dict[str, Any]

    def to_pandas(self, table: str = "layers") -> Any:
        """The table of "layers", of the names that were merged, "merges", of "messages", or the "plan"."""
        import pandas

        if table == "layers":
            return pandas.DataFrame(self.summary["layers"]).set_index("name")
        if table == "merges":
            merges = pandas.DataFrame(self.summary["merges"], columns=["name", "merged_into"])
            return merges.assign(kind=self.summary["merge_kinds"])
        if table == "messages":
            return pandas.DataFrame(self.summary["messages"], columns=["code", "level", "text"])
        if table == "plan":
            columns = ["setting", "layer", "value", "reason"]
            return pandas.DataFrame(self.summary.get("plan", []), columns=columns)
        raise InputError(f"an inspection has no table {table!r}; ask for layers, merges, messages or plan")

    def __repr__(self) -> str:
        counts = f"{self.summary['nodes']} nodes, {len(self.summary['layers'])} layers"
        return f"<simavg.Inspection: {counts}, {self.summary['memory']['route']} route>"


@dataclass(frozen=True)
class Check:
    """For each matrix its "name", its "verdict", and a "fault" unless the evidence holds. True if all do."""

    matrices: list[dict[str, Any]]

    @property
    def holds(self) -> bool:
        """Whether all the evidence holds."""
        return all(matrix["fault"] is None for matrix in self.matrices)

    def __bool__(self) -> bool:
        return self.holds

    def to_pandas(self) -> Any:
        """A row for each matrix."""
        import pandas

        table = pandas.DataFrame(self.matrices).set_index("name")
        return table.assign(holds=table["fault"].isna())
