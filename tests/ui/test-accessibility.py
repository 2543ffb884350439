"""Asks through AT-SPI, as a screen reader would, whether every control has a name.

Usage: test-accessibility.py PROGRAM. It needs a display and a session bus, and prints TAP.
"""
import contextlib
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 60
CONTROLS = {
    'button', 'check box', 'check menu item', 'combo box', 'entry', 'image', 'list item',
    'menu item', 'page tab', 'radio button', 'radio menu item', 'slider', 'spin button',
    'text',
}
# Where a widget has no name, GTK gives that of its type.
NAMELESS = re.compile(r'\s*$|(Gtk|Adw|Ui)[A-Z]')
LESSON = """[Lesson]
Title=Everything
Example=phantom
Settings=size=16 continuation=custom stages=0.1:0.1:1:on
[1]
Title=Race
Text=The mask, two runs and a race
Pictures=sampling
Against=c=0.1
Race=pdncg;newton
Try=Try
Change=c=0.2
"""

try:
    import pyatspi
    from gi.repository import GLib
except ImportError:
    pyatspi = None


def role_of(node):
    """Versions of AT-SPI and GTK differ in what kind of button they call one."""
    return re.sub('(push|toggle) button', 'button', node.getRoleName())


def walk(node):
    node.clearCache()
    yield node
    if role_of(node) != 'label':
        for child in node:
            if child is not None:
                yield from walk(child)


def wait_for(find, what):
    """A widget may go while it is being read, and then the search starts again."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        while GLib.MainContext.default().iteration(False):
            pass
        with contextlib.suppress(GLib.Error):
            found = find()
            if found is not None:
                return found
        time.sleep(0.05)
    raise TimeoutError(what)


@contextlib.contextmanager
def workbench(*arguments):
    with tempfile.TemporaryDirectory() as home:
        folders = {f'XDG_{kind}_HOME': home for kind in ('CONFIG', 'DATA', 'STATE', 'CACHE')}
        environment = os.environ | folders | {
            'GTK_A11Y': 'atspi', 'GSETTINGS_BACKEND': 'memory', 'ADW_DISABLE_PORTAL': '1',
            'GIO_USE_VFS': 'local'}
        process = subprocess.Popen([sys.argv[1], *arguments], env=environment)
        try:
            yield wait_for(lambda: next(
                (app for app in pyatspi.Registry.getDesktop(0)
                 if app is not None and app.get_process_id() == process.pid), None), 'the program')
        finally:
            process.kill()
            process.wait()


def find(root, name, role=None):
    """The last such node, since a button that opens a menu lies within its namesake."""
    def search():
        found = next((node for node in walk(root)
                      if node.name.startswith(name) and role in (None, role_of(node))), None)
        return found and [node for node in walk(found) if role_of(node) == role_of(found)][-1]
    return wait_for(search, name)


def act(node, name=None):
    actions = node.queryAction()
    names = [actions.getName(i) for i in range(actions.nActions)]
    assert actions.doAction(names.index(name) if name else 0)


def dialog(app):
    def search():
        app.clearCache()
        return app.getChildAtIndex(1) if app.childCount > 1 else None
    return wait_for(search, 'a dialog')


def controls_in(root):
    return [(role_of(node), node.name) for node in walk(root)
            if role_of(node) in CONTROLS]


def faults(root, least):
    """Once there are that many controls: those with no name, or with one that stutters."""
    controls = wait_for(lambda: found if len(found := controls_in(root)) >= least else None,
                        f'{least} controls in {root.name}')
    return [f'{role} “{name}”, after “{controls[i - 1][1]}”'
            for i, (role, name) in enumerate(controls)
            if NAMELESS.match(name) or re.fullmatch(r'(.+) \1', name)]


def check_popups(app):
    for name in ('Recent Files', 'Examples', 'Lessons', 'Export', 'Main Menu', 'Schedule',
                 'Add a Setting', 'Truth: choose', 'Enlarge, Copy', 'Rename'):
        button = find(app, name, 'button')
        holder = button.parent
        act(button)
        yield f'popup of {name}', faults(holder, 3)
        act(button)
        wait_for(lambda: len(controls_in(holder)) < 3 or None, 'the popup to close')
    for item in 'Keyboard Shortcuts', 'About':
        act(find(app, 'Main Menu', 'button'))
        act(find(app, item, 'menu item'))
        yield item, faults(dialog(app), 1)
        act(find(dialog(app), 'Close', 'button'))
        wait_for(lambda: app.clearCache() or app.childCount == 1 or None, 'the dialog to close')
    act(find(app, 'Run', 'button'))
    find(app, '•', 'frame')
    act(find(app, 'Close', 'button'))
    yield 'question about unsaved runs', faults(dialog(app), 3)


def check_window():
    """Each view comes to the front, since later versions of GTK list only what is shown."""
    with tempfile.NamedTemporaryFile('w', suffix='.lesson') as lesson:
        lesson.write(LESSON)
        lesson.flush()
        with workbench(lesson.name) as app:
            act(find(app, 'Advanced', 'button'))
            find(app, 'Play or Pause the Race')
            yield 'settings, race and lesson', faults(app, 80)
            act(app[0], 'lesson.leave')
            act(find(app, 'Measurement', 'button'))
            act(find(app, 'Sweep', 'page tab'))
            act(find(app, 'Start Sweep', 'button'))
            find(app, 'L-curve')
            yield 'runs and sweep', faults(app, 80)
            act(find(app, 'Compare', 'page tab'))
            act(find(app, 'Line Profile', 'button'))
            yield 'comparison', faults(app, 80)
            act(find(app, 'Solve', 'page tab'))
            find(app, 'Enlarge, Copy')
            yield 'pictures and plots', faults(app, 80)
            yield from check_popups(app)


def check_import():
    with workbench(str(ROOT / 'tests/app/support/fixtures/lab.npz')) as app:
        yield 'import dialog', faults(dialog(app), 5)


def main():
    if not (pyatspi and os.getenv('DISPLAY') and os.getenv('DBUS_SESSION_BUS_ADDRESS')):
        print('1..0 # SKIP it needs pyatspi, a display and a session bus')
        return
    count = 0
    for check in check_window, check_import:
        for title, found in check():
            count += 1
            print(f'{"not " if found else ""}ok {count} {title}', *found, sep='\n# ', flush=True)
    print(f'1..{count}')


main()
