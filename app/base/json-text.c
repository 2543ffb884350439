#include "app/base/json-text.h"

/* JSON-GLib 1.6 writes 1e-08 as 1e-08.0, which is not JSON. Only a number can end a line so. */
char *json_text(JsonObject *object)
{
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    g_autofree char *text = json_to_string(node, TRUE);
    g_autoptr(GRegex) flaw = g_regex_new("(e[-+][0-9]+)\\.0(,?\n)", G_REGEX_RAW, 0, NULL);
    g_autofree char *mended = g_regex_replace(flaw, text, -1, 0, "\\1\\2", 0, NULL);
    return g_strconcat(mended, "\n", NULL);
}
