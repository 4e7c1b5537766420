/* What one core of this machine can do. All times are of the processor, so other programs disturb them
 * little. */
#ifndef BENCH_MACHINE_H
#define BENCH_MACHINE_H

typedef struct machine {
    double flops; /* a second: a single-precision matrix product within the first cache */
    double bytes; /* a second: one long array added to another */
} machine;

machine machine_measure(void);

/* Of all this process's threads. */
double processor_seconds(void);

#endif
