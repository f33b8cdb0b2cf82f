"""A digest of a class's code, by which a saved study notices an edit."""

import ast
import hashlib

_DOCUMENTED = (ast.ClassDef, ast.FunctionDef, ast.Module)
_DEFINITIONS = (ast.ClassDef, ast.FunctionDef)


def code_digest(source: bytes, class_name: str) -> str:
    """Of all in the file that the class may use. Comments, docstrings, layout, and the functions
    and classes that nothing uses don't count."""
    module = ast.parse(source)
    for node in ast.walk(module):
        if isinstance(node, _DOCUMENTED) and ast.get_docstring(node) is not None:
            del node.body[0]
    names, used = {class_name}, list[ast.stmt]()
    while len(used) < len(found := [each for each in module.body if _counts(each, names)]):
        used = found
        names |= {n.id for each in used for n in ast.walk(each) if isinstance(n, ast.Name)}
    return hashlib.sha256("\n".join(map(ast.unparse, used)).encode()).hexdigest()[:16]


def _counts(statement: ast.stmt, names: set[str]) -> bool:
    return not isinstance(statement, _DEFINITIONS) or statement.name in names
