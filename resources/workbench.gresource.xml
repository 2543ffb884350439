<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/pdncg/Workbench">
    <file>opaque.css</file>
    <file>style.css</file>
    <file alias="icons/scalable/apps/org.pdncg.Workbench.svg">icons/org.pdncg.Workbench.svg</file>
    <file>ui/compare-view.ui</file>
    <file>ui/import-dialog.ui</file>
    <file>ui/lesson-panel.ui</file>
    <file>ui/pane.ui</file>
    <file>ui/race-view.ui</file>
    <file>ui/region-panel.ui</file>
    <file>ui/restore-bar.ui</file>
    <file>ui/run-row.ui</file>
    <file>ui/runs-panel.ui</file>
    <file>ui/sidebar.ui</file>
    <file>ui/sweep-view.ui</file>
    <file>ui/window.ui</file>
    <file>lessons/01-few-measurements.lesson</file>
    <file>lessons/02-weight.lesson</file>
    <file>lessons/03-smoothing.lesson</file>
    <file>lessons/04-preconditioner.lesson</file>
    <file>lessons/05-continuation.lesson</file>
    <file>lessons/06-dual-variable.lesson</file>
    <file>lessons/07-second-order.lesson</file>
    <file>lessons/08-frames.lesson</file>
    <file>lessons/09-radar.lesson</file>
    <file>lessons/10-unmeasured-mean.lesson</file>
    <file>lessons/11-coils.lesson</file>
    <file>lessons/12-few-views.lesson</file>
    <file>lessons/13-bounds.lesson</file>
    <file>lessons/14-borders.lesson</file>
    <file>lessons/15-colour.lesson</file>
    <file>lessons/16-warm-up.lesson</file>
  </gresource>
</gresources>
