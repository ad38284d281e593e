#include "server/base/cpu.h"

#include <stdatomic.h>

static _Atomic enum cpu_level highest_allowed = CPU_AVX2;

static enum cpu_level supported_level(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return CPU_AVX2;
#endif
    return CPU_PORTABLE;
}

enum cpu_level cpu_level(void) {
    enum cpu_level supported = supported_level();
    return supported < highest_allowed ? supported : highest_allowed;
}

void cpu_limit_level(enum cpu_level ceiling) {
    highest_allowed = ceiling;
}
