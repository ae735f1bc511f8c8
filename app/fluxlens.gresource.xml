<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/fluxlens/Fluxlens">
    <file preprocess="xml-stripblanks">ui/fx-compare-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-drive-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-editor.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-files-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-find-bar.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-findings-panel.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-form.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-inspector.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-lesson-card.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-list-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-playground-window.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-preferences.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-welcome.ui</file>
    <file preprocess="xml-stripblanks">ui/fx-window.ui</file>
    <file preprocess="xml-stripblanks" alias="gtk/menus.ui">ui/menus.ui</file>
    <file>style.css</file>
    <file alias="icons/scalable/apps/org.fluxlens.Fluxlens.svg">icons/org.fluxlens.Fluxlens.svg</file>
  </gresource>
</gresources>
