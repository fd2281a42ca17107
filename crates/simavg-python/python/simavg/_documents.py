"""The results of `inspect` and `check`."""

from dataclasses import dataclass
from typing import Any

from ._errors import InputError

_LAYERS_SHOWN = 10
_PREPARING = ["transform", "reduce", "unscaled"]


def layers_as_read(summary: dict[str, Any]) -> str:
    """A line for each layer: what it was read as, its size, the column of its nodes, and how it was prepared.

    A last line has what else the preset chose.
    """
    plan = {(it["layer"], it["setting"]): it["value"] for it in summary.get("plan", [])}
    lines = []
    for layer in summary["layers"][:_LAYERS_SHOWN]:
        name = layer["name"]
        nodes = summary["nodes"] - layer["missing_nodes"]
        line = f"{name}: {plan.get((name, 'kind'), layer.get('kind', 'links'))}, {nodes} x {layer['items']}"
        if (name, "node_column") in plan:
            line += f", nodes from {plan[name, 'node_column']!r}"
        line += "".join(
            f", {it}={plan[name, it]}" for it in _PREPARING if plan.get((name, it), "none") != "none"
        )
        lines.append(line)
    if len(summary["layers"]) > _LAYERS_SHOWN:
        lines.append("...")
    chosen = [it for it in summary.get("plan", []) if it.get("by_preset") and it["layer"] is None]
    if chosen:
        lines.append("chosen: " + ", ".join(f"{it['setting']}={it['value']}" for it in chosen))
    return "".join(f"\n  {line}" for line in lines)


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
            details = pandas.DataFrame(self.summary.get("merge_details", []), columns=["evidence", "links"])
            return merges.assign(kind=self.summary["merge_kinds"]).join(details)
        if table == "messages":
            return pandas.DataFrame(self.summary["messages"], columns=["code", "level", "text"])
        if table == "plan":
            columns = ["setting", "layer", "value", "reason"]
            return pandas.DataFrame(self.summary.get("plan", []), columns=columns)
        raise InputError(f"an inspection has no table {table!r}; ask for layers, merges, messages or plan")

    def __repr__(self) -> str:
        counts = f"{self.summary['nodes']} nodes, {len(self.summary['layers'])} layers"
        route = self.summary["memory"]["route"]
        return f"<simavg.Inspection: {counts}, {route} route{layers_as_read(self.summary)}>"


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
