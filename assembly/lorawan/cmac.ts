// AES-CMAC (RFC 4493).
import { BLOCK_BYTES, encryptBlock } from './aes';
import { clearBytes, xorBytes } from './bytes';

/** The running block. After `cmac` or `cmacAfterBlock` it holds the whole tag. */
export const CMAC_BLOCK = memory.data(BLOCK_BYTES, 4);
const SUBKEY = memory.data(BLOCK_BYTES, 4);

function doubleSubkey(): void {
  let carry: u32 = load<u8>(SUBKEY) & 0x80 ? 0x87 : 0;
  for (let at = SUBKEY + BLOCK_BYTES; at-- > SUBKEY;) {
    const byte: u32 = load<u8>(at);
    store<u8>(at, (byte << 1) ^ carry);
    carry = byte >> 7;
  }
}

function finish(key: usize, message: usize, length: u32): u32 {
  for (; length > BLOCK_BYTES; length -= BLOCK_BYTES, message += BLOCK_BYTES) {
    xorBytes(CMAC_BLOCK, message, BLOCK_BYTES);
    encryptBlock(key, CMAC_BLOCK);
  }
  clearBytes(SUBKEY, BLOCK_BYTES);
  encryptBlock(key, SUBKEY);
  doubleSubkey();
  if (length < BLOCK_BYTES) {
    doubleSubkey();
    store<u8>(SUBKEY + length, load<u8>(SUBKEY + length) ^ 0x80);
  }
  xorBytes(CMAC_BLOCK, message, length);
  xorBytes(CMAC_BLOCK, SUBKEY, BLOCK_BYTES);
  encryptBlock(key, CMAC_BLOCK);
  return load<u32>(CMAC_BLOCK);
}

/** Returns the tag's first four bytes, which are LoRaWAN's MIC, as a little-endian word. */
export function cmac(key: usize, message: usize, length: u32): u32 {
  clearBytes(CMAC_BLOCK, BLOCK_BYTES);
  return finish(key, message, length);
}

/** As `cmac`, over the block that the caller has put in CMAC_BLOCK and then a message that is not empty. */
export function cmacAfterBlock(key: usize, message: usize, length: u32): u32 {
  encryptBlock(key, CMAC_BLOCK);
  return finish(key, message, length);
}
