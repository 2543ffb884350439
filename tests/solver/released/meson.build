# pdncg.h and example.c here are those of release 1.0. They never change.
released_example = executable('example', 'example.c', link_with: solver_library)
test('released',
  executable('test-released', 'test-released.c',
    link_with: solver_library,
    dependencies: [math, glib]),
  depends: released_example,
  suite: 'solver',
  kwargs: test_options)
