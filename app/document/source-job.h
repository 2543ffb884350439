/* Opens another slice of the source's files for a slider. The runs and the settings stay. Of the
 * requests that wait, only the newest is carried out. */
#pragma once

#include "app/document/setup.h"

typedef struct SourceJob SourceJob;

SourceJob *source_job_new(Changes *changes, Setup *setup);
void source_job_free(SourceJob *job);
/* Forgets what was asked for. */
void source_job_cancel(SourceJob *job);
bool source_job_is_working(const SourceJob *job);

/* Past the last slice it is the last. */
void source_job_open_slice(SourceJob *job, size_t slice);
/* The slice that is open or, while one is being read, the one that was last asked for. */
size_t source_job_slice(const SourceJob *job);
