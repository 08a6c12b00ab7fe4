/* The options of every tool that computes for long: seed, threads and checkpoint. */
#ifndef BG_CLI_JOB_H
#define BG_CLI_JOB_H

#include "cli/tool.h"
#include "run/checkpoint.h"

typedef struct {
    uint64_t seed;
    size_t threads;
    bg_checkpoint checkpoint;
    bg_option options[5];
} bg_job;

/* Sets the defaults and adds the options. Call it before bg_tool_start(). */
void bg_job_options(bg_job *job, bg_tool *tool, bool checkpoints);

/* With a checkpoint: from now on SIGINT and SIGTERM only set job->checkpoint.signal. */
void bg_job_catch_signals(bg_job *job);

/* If such a signal came: says how to go on, and dies of it. Call it after the last save. */
void bg_job_exit_if_interrupted(const bg_job *job, const bg_tool *tool);

#endif
