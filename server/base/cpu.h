/* Which vector kernels this machine can run. The build assumes none: each kernel is compiled for
 * its own target beside a portable twin, and chosen here at run time. */
#pragma once

enum cpu_level { CPU_PORTABLE, CPU_AVX2 };

#ifdef __x86_64__
#define CPU_TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#endif

enum cpu_level cpu_level(void);

/* Makes cpu_level() report no more than `ceiling`, so that tests can run every kernel. */
void cpu_limit_level(enum cpu_level ceiling);
