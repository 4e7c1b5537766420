/* The entry point that libFuzzer calls. It aborts if the input shows a fault. */
#ifndef FUZZ_MESH_FILE_H
#define FUZZ_MESH_FILE_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
