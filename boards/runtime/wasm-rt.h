// The runtime that wasm2c's output expects, for one module on a microcontroller. Memory is a static
// array, so there is nothing to allocate, and every access is checked against it.
#ifndef CHIRPMETER_WASM_RT_H
#define CHIRPMETER_WASM_RT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Only a name: wasm-ops.h knows where the one memory is. */
typedef struct {
  uint8_t unused;
} wasm_rt_memory_t;

typedef const char *wasm_rt_func_type_t;

/** The board provides this: the module went out of bounds or divided by zero. */
__attribute__((noreturn)) void wasm_rt_trap(void);

/** Where a buffer that the module names is in RAM. Traps unless all of it is writable memory. */
uint8_t *wasm_rt_buffer(uint32_t address, uint32_t length);

#ifdef __cplusplus
}
#endif

#endif
