// AES-128 decryption. Only a server that answers joins needs it, so the firmware never imports this file.
import { BLOCK_BYTES, KEY_BYTES, ROUNDS, keyScheduleCore, mixColumn, substitute, timesX } from './aes';
import { copyBytes, xorBytes } from './bytes';

const INVERSE_S_BOX = memory.data(256);
const ROUND_KEYS = memory.data((ROUNDS + 1) * KEY_BYTES, 4);
const SHIFTED = memory.data(BLOCK_BYTES, 4);

for (let byte: u32 = 0; byte < 256; byte++) store<u8>(INVERSE_S_BOX + substitute(byte), byte);

function expandKey(key: usize): void {
  copyBytes(ROUND_KEYS, key, KEY_BYTES);
  let roundConstant: u32 = 1;
  for (let offset = KEY_BYTES; offset < (ROUNDS + 1) * KEY_BYTES; offset += 4) {
    let word = load<u32>(ROUND_KEYS + offset - 4);
    if (offset % KEY_BYTES == 0) {
      word = keyScheduleCore(word, roundConstant);
      roundConstant = timesX(roundConstant);
    }
    store<u32>(ROUND_KEYS + offset, load<u32>(ROUND_KEYS + offset - KEY_BYTES) ^ word);
  }
}

/** InvShiftRows and InvSubBytes. ShiftRows moves byte 5i mod 16 to place i. */
function unshiftAndUnsubstitute(block: usize): void {
  copyBytes(SHIFTED, block, BLOCK_BYTES);
  for (let i: u32 = 0; i < BLOCK_BYTES; i++) {
    store<u8>(block + ((5 * i) % BLOCK_BYTES), load<u8>(INVERSE_S_BOX + load<u8>(SHIFTED + i)));
  }
}

/** MixColumns applied four times is the identity, so three times is its inverse. */
function unmixColumns(block: usize): void {
  for (let column = block; column < block + BLOCK_BYTES; column += 4) {
    store<u32>(column, mixColumn(mixColumn(mixColumn(load<u32>(column)))));
  }
}

/** In place. */
export function decryptBlock(key: usize, block: usize): void {
  expandKey(key);
  for (let round = ROUNDS; round > 0; round--) {
    xorBytes(block, ROUND_KEYS + round * KEY_BYTES, BLOCK_BYTES);
    if (round < ROUNDS) unmixColumns(block);
    unshiftAndUnsubstitute(block);
  }
  xorBytes(block, ROUND_KEYS, BLOCK_BYTES);
}
