"""A mypy plugin that gives each `row_type("table")` the columns declared in `transforms/tables`."""

from mypy.nodes import GDEF, MDEF, SymbolTableNode, Var
from mypy.plugin import DynamicClassDefContext, Plugin

from wearout.transforms.tables.catalogue import TABLES

PYTHON_TYPES = {
    "text": "builtins.str",
    "integer": "builtins.int",
    "number": "builtins.float",
    "boolean": "builtins.bool",
    "date": "datetime.datetime",
    "timestamp": "datetime.datetime",
}


def define_row_class(context: DynamicClassDefContext) -> None:
    api, table = context.api, getattr(context.call.args[0], "value", None)
    if table not in TABLES:
        api.fail(f'No table named "{table}" is declared', context.call)
        return
    base = api.named_type_or_none("wearout.reports.rows.Row")
    types = {name: api.named_type_or_none(path) for name, path in PYTHON_TYPES.items()}
    if base is None or None in types.values():
        api.defer()
        return
    row_class = api.basic_new_typeinfo(context.name, base, context.call.line)
    for column in TABLES[table].columns:
        field = Var(column.name, types[column.type])
        field.info, field._fullname = row_class, f"{row_class.fullname}.{column.name}"
        row_class.names[column.name] = SymbolTableNode(MDEF, field)
    api.add_symbol_table_node(context.name, SymbolTableNode(GDEF, row_class))


class RowTypes(Plugin):
    def get_dynamic_class_hook(self, fullname):
        return define_row_class if fullname == "wearout.reports.rows.row_type" else None

    def report_config_data(self, context):
        """Make mypy's cache of the row types expire when a column changes."""
        if context.id != "wearout.reports.rows":
            return None
        return {name: {each.name: each.type for each in table.columns} for name, table in TABLES.items()}


def plugin(version: str) -> type[Plugin]:
    return RowTypes
