import { createCipheriv } from 'node:crypto';
import fc from 'fast-check';
import t from 'tap';
import { FRAME, putAppKey, putFrame, readHex, wasm } from '../../agent/wasm/lorawan-module';

function block(cipher, key, hex) {
  putFrame(hex);
  cipher(putAppKey(key), FRAME);
  return readHex(FRAME, 16);
}

const NIST_KEY = '2b7e151628aed2a6abf7158809cf4f3c';

t.test('AES-128: FIPS-197, appendices B and C.1', async (t) => {
  for (const [key, plain, cipher] of [
    [NIST_KEY, '3243f6a8885a308d313198a2e0370734', '3925841d02dc09fbdc118597196a0b32'],
    [
      '000102030405060708090a0b0c0d0e0f',
      '00112233445566778899aabbccddeeff',
      '69c4e0d86a7b0430d8cdb78070b4c55a',
    ],
  ]) {
    t.equal(block(wasm.encryptBlock, key, plain), cipher);
    t.equal(block(wasm.decryptBlock, key, cipher), plain);
  }
});

t.test('AES-128 agrees with OpenSSL', async (t) => {
  const sixteen = fc.uint8Array({ minLength: 16, maxLength: 16 }).map((bytes) => Buffer.from(bytes));
  const agrees = fc.property(sixteen, sixteen, (key, plain) => {
    const cipher = createCipheriv('aes-128-ecb', key, null).update(plain).toString('hex');
    const [keyHex, plainHex] = [key.toString('hex'), plain.toString('hex')];
    return (
      block(wasm.encryptBlock, keyHex, plainHex) === cipher &&
      block(wasm.decryptBlock, keyHex, cipher) === plainHex
    );
  });
  t.doesNotThrow(() => fc.assert(agrees, { seed: 197, numRuns: 500 }));
});

t.test('AES-CMAC: RFC 4493, section 4', async (t) => {
  const message =
    '6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e51' +
    '30c81c46a35ce411e5fbc1191a0a52eff69f2445df4f9b17ad2b417be66c3710';
  for (const [length, tag] of [
    [0, 'bb1d6929e95937287fa37d129b756746'],
    [16, '070a16b46b4d4144f79bdd9dd04a287c'],
    [40, 'dfa66747de9ae63030ca32611497c827'],
    [64, '51f0bebf7e3b9d92fc49741779363cfe'],
  ]) {
    putFrame(message);
    wasm.cmac(putAppKey(NIST_KEY), FRAME, length);
    t.equal(readHex(wasm.CMAC_BLOCK.value, 16), tag, `${length} bytes`);
  }
});
