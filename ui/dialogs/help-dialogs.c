#include "ui/dialogs/help-dialogs.h"

#include "ui/widgets/support.h"
#include <glib/gi18n.h>

void help_dialog_present(GtkWindow *parent, const char *title, GtkWidget *page)
{
    GtkWidget *layout = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_widget_add_css_class(page, "help");
    gtk_box_append(GTK_BOX(layout), adw_header_bar_new());
    gtk_box_append(GTK_BOX(layout), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", page, "vexpand",
                                                 TRUE, "propagate-natural-width", TRUE,
                                                 "propagate-natural-height", TRUE, NULL));
    GtkWindow *window =
        g_object_new(ADW_TYPE_WINDOW, "title", title, "content", layout, "transient-for", parent,
                     "modal", TRUE, "destroy-with-parent", TRUE, NULL);
    shortcuts_add_while_shown(window, "Escape", "window.close");
    gtk_window_present(window);
}

/* Not an AdwAboutWindow, which hides the paper on a second page behind buttons with no names. */
void about_dialog_present(GtkWindow *parent)
{
    static const char *const PARAGRAPHS[] = {

        N_("Compressed-sensing reconstruction by\nprimal-dual Newton conjugate gradients."),
        N_("The method is from I. Dassios, K. Fountoulakis and J. Gondzio,\n"
           "<i>A Second-order Method for Compressed Sensing Problems\n"
           "with Coherent and Redundant Dictionaries</i>,\n"
           "<a href='https://arxiv.org/abs/1405.4146'>arXiv:1405.4146</a>."),
        N_("<small>Free software, with no warranty, under the\n"
           "GNU General Public License, version 3 or later.</small>"),
    };
    GtkBox *page = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 14));
    gtk_box_append(page, g_object_new(GTK_TYPE_IMAGE, "icon-name", APPLICATION_ID, "pixel-size",
                                      112, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION,
                                      "margin-top", 18, NULL));
    g_autofree char *heading = g_markup_printf_escaped(
        _("<span size='x-large' weight='heavy'>pdNCG Workbench</span>\nVersion %s"), PDNCG_VERSION);
    for (size_t i = 0; i <= G_N_ELEMENTS(PARAGRAPHS); i++)
        gtk_box_append(page,
                       g_object_new(GTK_TYPE_LABEL, "label", i ? _(PARAGRAPHS[i - 1]) : heading,
                                    "use-markup", TRUE, "justify", GTK_JUSTIFY_CENTER, NULL));
    help_dialog_present(parent, _("About"), GTK_WIDGET(page));
}
