/* Seeded inputs, each a folder of files that is kept in the build folder between runs. */
#pragma once

struct input {
    const char *name;
    /* Writes the files into the current folder. It runs in a process of its own. */
    void (*write)(void);
    /* Where the setting lies that names the file which this is derived from, if any. */
    const char *const *source;
};

/* The input's folder. It is written first if it is missing, or if its source or the benchmark's
 * own code has changed. */
const char *input_folder(const struct input *input);
const char *input_file(const struct input *input, const char *name);
