toolkit = declare_dependency(
  compile_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
    '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  ],
  dependencies: [
    dependency('gtk4', version: '>= 4.8', include_type: 'system'),
    dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
  ])

ui_sources = files(
  'controls/axis-row.c',
  'controls/lesson-panel.c',
  'controls/run-row.c',
  'controls/runs-panel.c',
  'controls/schedule-editor.c',
  'controls/setting-row.c',
  'controls/sidebar.c',
  'controls/status-bar.c',
  'dialogs/help-dialogs.c',
  'dialogs/import-dialog.c',
  'displays/algorithm.c',
  'displays/comparison.c',
  'displays/display.c',
  'displays/history.c',
  'displays/method.c',
  'displays/pictures.c',
  'displays/signals.c',
  'displays/sweep-tiles.c',
  'draw/axis.c',
  'draw/chart-draw.c',
  'draw/chart.c',
  'draw/figure.c',
  'draw/pen.c',
  'draw/picture.c',
  'draw/series-draw.c',
  'draw/table.c',
  'draw/tile-csv.c',
  'draw/tile.c',
  'draw/viewport.c',
  'shell/application.c',
  'shell/export-actions.c',
  'shell/file-actions.c',
  'shell/menus.c',
  'shell/notices.c',
  'shell/shortcuts.c',
  'shell/solve-actions.c',
  'shell/window.c',
  'views/compare-view.c',
  'views/pane.c',
  'views/race-view.c',
  'views/solve-view.c',
  'views/sweep-view.c',
  'views/timeline-bar.c',
  'widgets/canvas-input.c',
  'widgets/canvas.c',
  'widgets/figure-actions.c',
  'widgets/link.c',
  'widgets/number-entry.c',
  'widgets/support.c',
)

# Linked whole, since nothing refers to the resources by name.
ui_library = static_library('ui', ui_sources, resources, dependencies: [app, toolkit])
ui = declare_dependency(link_whole: ui_library, dependencies: [app, toolkit])

workbench = executable('pdncg-workbench', 'main.c', dependencies: ui,
  install: true, install_rpath: install_rpath)
