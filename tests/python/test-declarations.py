"""The module's structs, enums and functions against the compiler's view of the header."""

import ctypes
import os
import re
import subprocess

from pdncg import _library
from support import SOURCE, run_tests

STEPS = SOURCE / "solver/python/pdncg/steps.c"
TEXT = re.sub(r"/\*.*?\*/", "", (SOURCE / "solver/pdncg.h").read_text() + STEPS.read_text(),
              flags=re.DOTALL)
SCALARS = {"bool": ctypes.c_bool, "int": ctypes.c_int, "long": ctypes.c_long, "void": None,
           "size_t": ctypes.c_size_t, "double": ctypes.c_double, "PdncgStatus": ctypes.c_int,
           "PdncgShape": _library.Shape}


def compile_claims(claims):
    source = f'#include "{STEPS}"\n' + "".join(f'_Static_assert({c}, "");\n' for c in claims)
    subprocess.run([*os.environ["CC"].split(), "-fsyntax-only", f"-I{SOURCE}/solver", "-xc", "-"],
                   input=source, text=True, check=True)


def test_structs():
    structs = [value for value in vars(_library).values()
               if isinstance(value, type) and ctypes.Structure in value.__bases__]
    assert len(structs) > 10
    claims = []
    for struct in structs:
        name = ("Pdncg" if f"}} Pdncg{struct.__name__};" in TEXT else "") + struct.__name__
        claims.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
        for field, kind in struct._fields_:
            member = f"(({name} *)0)->{field}"
            claims += [f"offsetof({name}, {field}) == {getattr(struct, field).offset}",
                       f"sizeof({member}) == {ctypes.sizeof(kind)}",
                       f"_Generic({member}, double: 1, default: 0) == {kind is ctypes.c_double:d}"]
    compile_claims(claims)


def test_enums():
    enums = {"Code": _library.CODES, "Domain": _library.DOMAINS, "Entries": _library.ENTRIES,
             "Status": _library.STATUSES}
    enums |= {name.title().replace("_", ""): names for name, names in _library.CHOICES.items()}
    for enum, names in enums.items():
        members = re.search(rf"enum {{([^}}]*)}} Pdncg{enum};", TEXT)[1].replace(",", " ").split()
        assert len(members) == len(names), enum
        for member, name in zip(members, names):
            assert member.endswith("_" + name.upper().replace("-", "_")), (member, name)


def test_functions():
    for name, kinds in _library.FUNCTIONS.items():
        result, arguments = re.search(rf"(\w+ \*?)pdncg_{name}\(([^)]*)\);", TEXT).groups()
        declared = [result] + [part for part in arguments.split(",") if part != "void"]
        assert len(declared) == len(kinds), name
        for text, kind in zip(declared, kinds):
            if "*" in text:
                assert kind in (ctypes.c_void_p, ctypes.c_char_p) or hasattr(kind, "contents"), name
            else:
                assert kind is SCALARS[text.split()[0]], (name, text)


run_tests(globals())
