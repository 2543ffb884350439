/* Changing the model, with a c that suits the new one. */
#pragma once

#include "app/document/workbench.h"

/* `model` is static, and replaces the first penalty. The new model gets the c that it last had, or
 * else one that weighs the picture shown as heavily as before. A c that came from a search is
 * searched for again. */
void model_choose(Workbench *workbench, const char *model);
