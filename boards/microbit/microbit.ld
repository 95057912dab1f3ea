/* nRF51822-QFAA with no SoftDevice. The last two pages of flash hold the saved state. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 254K
  SLOTS (r) : ORIGIN = 254K, LENGTH = 2K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

ENTRY(on_reset)
STACK_BYTES = 512;
slot_pages = ORIGIN(SLOTS);

SECTIONS {
  .text : {
    KEEP(*(.vectors))
    *(.text* .rodata*)
    . = ALIGN(4);
  } > FLASH

  /* Lowest in RAM, so that an overflow faults instead of changing a counter or a key. */
  .stack (NOLOAD) : {
    . += STACK_BYTES;
    stack_top = .;
  } > RAM

  .data : ALIGN(4) {
    data_start = .;
    *(.data*)
    . = ALIGN(4);
    data_end = .;
  } > RAM AT > FLASH
  data_image = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(4) {
    bss_start = .;
    *(.bss* COMMON)
    . = ALIGN(4);
    bss_end = .;
  } > RAM

  /DISCARD/ : { *(.ARM.exidx*) }
}
