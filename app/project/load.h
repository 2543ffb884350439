/* Loading a project. */
#pragma once

#include "app/formats/data-file.h"
#include "app/project/project.h"

/* The project in an archive that data_file_read_all has read. Its arrays are used up. */
Project *project_from_entries(DataFile *file, GError **error);
