"""Imports go one way. Typing-only and function-level imports count, as do the registry's and the command line's."""

import ast
from graphlib import TopologicalSorter

from support import ROOT

from ifmxl import registry

# A package imports only from those before it. "" is the public `ifmxl` itself.
ORDER = (
    *("core", "factors", "files", "project", "inventory", "wood", "baseline", "engine", "layout", "worksheets"),
    *("methodologies", "registry", "reading", "udfs", "reports", "importers", "growth", "demo", ""),
    *("excel", "cli", "__main__"),
)
MAY_IMPORT_BY_NAME = {"ifmxl.registry": "ifmxl.methodologies.", "ifmxl.cli": "ifmxl.cli."}


def modules():
    for folder, prefix in (("ifmxl", ()), ("udfs", ("ifmxl",))):
        for file in (ROOT / folder).rglob("*.py"):
            parts = (*prefix, *file.relative_to(ROOT).with_suffix("").parts)
            yield ".".join(parts).removesuffix(".__init__"), file


MODULES = dict(modules())


def imports_of(module):
    file = MODULES[module]
    package = module if file.name == "__init__.py" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package.rsplit(".", node.level - 1)[0] if node.level else ""
            source = ".".join(filter(None, (base, node.module)))
            for alias in node.names:
                yield f"{source}.{alias.name}" if f"{source}.{alias.name}" in MODULES else source
        elif isinstance(node, ast.Call) and "import_module" in ast.unparse(node.func):
            assert module in MAY_IMPORT_BY_NAME, f"{module} imports by a name in a string"
            yield from (other for other in MODULES if other.startswith(MAY_IMPORT_BY_NAME[module]))


IMPORTS = {module: {other for other in imports_of(module) if other in MODULES} - {module} for module in MODULES}


def rank(module):
    return ORDER.index(f"{module}.".split(".")[1])


def test_a_package_imports_only_from_those_before_it():
    assert len(IMPORTS["ifmxl.engine.result"]) > 5
    assert not [(module, other) for module in IMPORTS for other in IMPORTS[module] if rank(other) > rank(module)]


def test_no_files_import_each_other_in_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(MODULES)


def test_only_its_own_cell_functions_reach_into_a_methodologys_folder():
    for folder in (f"{registry.package(known)}." for known in registry.METHODOLOGY_IDS):
        allowed = (folder, "ifmxl.registry", "ifmxl.udfs.")
        users = [module for module in IMPORTS if any(other.startswith(folder) for other in IMPORTS[module])]
        assert users and not [module for module in users if not module.startswith(allowed)]
