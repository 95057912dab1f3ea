// The integer and memory operations that wasm2c's functions are written in. They stand in for its own
// prelude, whose 64-bit addresses and library calls do not suit a small chip.
//
// Only the addresses from WRITABLE_START to WRITABLE_END are in RAM. The text and tables on either
// side stay in flash, in constants_below and constants_above. firmware.c defines all of these.
#ifndef CHIRPMETER_WASM_OPS_H
#define CHIRPMETER_WASM_OPS_H

#include "wasm-rt.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "This runtime is for little-endian processors."
#endif

// wasm2c's functions follow this header, and an IDE may turn these warnings into errors.
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define OUT_OF_LINE static __attribute__((noinline, unused))
#define WRITABLE_BYTES (WRITABLE_END - WRITABLE_START)

static u8 writable[WRITABLE_BYTES] __attribute__((aligned(4)));

u8 *wasm_rt_buffer(u32 address, u32 length) {
  u32 offset = address - WRITABLE_START;
  if (offset > WRITABLE_BYTES || length > WRITABLE_BYTES - offset) wasm_rt_trap();
  return writable + offset;
}

OUT_OF_LINE u32 load8(u32 address) {
  if (address < WRITABLE_START) return constants_below[address];
  if (address < WRITABLE_END) return writable[address - WRITABLE_START];
  if (address - WRITABLE_END >= sizeof constants_above) wasm_rt_trap();
  return constants_above[address - WRITABLE_END];
}

OUT_OF_LINE void store8(u32 address, u32 value) {
  if (address - WRITABLE_START >= WRITABLE_BYTES) wasm_rt_trap();
  writable[address - WRITABLE_START] = (u8)value;
}

// Byte by byte, since a Cortex-M0 faults on a word that is not aligned.
OUT_OF_LINE u32 load16(u32 address) { return load8(address) | load8(address + 1) << 8; }
OUT_OF_LINE u32 load32(u32 address) { return load16(address) | load16(address + 2) << 16; }

OUT_OF_LINE void store16(u32 address, u32 value) {
  store8(address, value);
  store8(address + 1, value >> 8);
}

OUT_OF_LINE void store32(u32 address, u32 value) {
  store16(address, value);
  store16(address + 2, value >> 16);
}

// Most addresses are constants. Those are checked while compiling, and cost one instruction.
#define IS_KNOWN(address, size)                                                          \
  (__builtin_constant_p(address) && (address) % (size) == 0 && (address) >= WRITABLE_START && \
   (address) <= WRITABLE_END - (size))

/** The reach of a Thumb instruction's own offset. Hiding the base makes neighbouring fields share it. */
#define NEAR_BYTES 32
ALWAYS_INLINE u8 *known_cell(u32 address) {
  u32 offset = address - WRITABLE_START;
  u8 *base = writable + offset / NEAR_BYTES * NEAR_BYTES;
  __asm__("" : "+r"(base));
  return base + offset % NEAR_BYTES;
}

#define DEFINE_ACCESS(bits)                                                                   \
  typedef u##bits __attribute__((may_alias)) cell##bits;                                      \
  ALWAYS_INLINE u32 read##bits(u32 address) {                                                 \
    if (!IS_KNOWN(address, bits / 8)) return load##bits(address);                             \
    return *(cell##bits *)known_cell(address);                                                \
  }                                                                                           \
  ALWAYS_INLINE void write##bits(u32 address, u32 value) {                                    \
    if (!IS_KNOWN(address, bits / 8)) store##bits(address, value);                            \
    else *(cell##bits *)known_cell(address) = (u##bits)value;                                 \
  }

DEFINE_ACCESS(8)
DEFINE_ACCESS(16)
DEFINE_ACCESS(32)

// An address and its offset are added in 32 bits. A sum that wraps is checked like any other.
#define i32_load_default32(memory, address) read32((u32)(address))
#define i32_load16_u_default32(memory, address) read16((u32)(address))
#define i32_load16_s_default32(memory, address) (u32)(s16) read16((u32)(address))
#define i32_load8_u_default32(memory, address) read8((u32)(address))
#define i32_load8_s_default32(memory, address) (u32)(s8) read8((u32)(address))
#define i32_store_default32(memory, address, value) write32((u32)(address), value)
#define i32_store16_default32(memory, address, value) write16((u32)(address), value)
#define i32_store8_default32(memory, address, value) write8((u32)(address), value)

/** Copies the part of a data segment that lies in RAM. */
ALWAYS_INLINE void load_data(u32 start, const u8 *bytes, u32 length) {
  if (start >= WRITABLE_END || start + length <= WRITABLE_START) return;
  for (u32 i = 0; i < length; i++) {
    if (start + i - WRITABLE_START < WRITABLE_BYTES) store8(start + i, bytes[i]);
  }
}

#define LOAD_DATA(memory, start, bytes, length) load_data(start, bytes, length)
#define wasm_rt_allocate_memory(...)

#define FUNC_PROLOGUE
#define FUNC_EPILOGUE
#define TRAP (wasm_rt_trap(), 0)
#define UNREACHABLE wasm_rt_trap()

#define DIV_U(x, y) ((y) == 0 ? TRAP : (x) / (y))
#define REM_U(x, y) ((y) == 0 ? TRAP : (x) % (y))
#define I32_DIV_S(x, y) ((y) == 0 || ((x) == 0x80000000u && (s32)(y) == -1) ? TRAP : (s32)(x) / (s32)(y))
#define I32_REM_S(x, y) ((y) == 0 ? TRAP : (s32)(y) == -1 ? 0 : (s32)(x) % (s32)(y))
#define I32_ROTL(x, y) ((x) << ((y)&31) | (x) >> (-(y)&31))
#define I32_ROTR(x, y) ((x) >> ((y)&31) | (x) << (-(y)&31))
#define I32_CLZ(x) ((x) ? __builtin_clz(x) : 32)
#define I32_CTZ(x) ((x) ? __builtin_ctz(x) : 32)
#define I32_POPCNT(x) __builtin_popcount(x)

#endif
