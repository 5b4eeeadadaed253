// The certificate authority that lets the forward proxy open HTTPS.
import { createPrivateKey, generateKeyPairSync, randomBytes, X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import { isIP } from 'node:net';
import path from 'node:path';
import tls from 'node:tls';
import forge from 'node-forge';
import { reasonOf } from '../../recording/dump/error.js';
import { prepareFolder } from '../../recording/dump/folder.js';
import { readFile } from '../config/check.js';
import { MockError, messageOf } from '../error.js';
import type { KeyPair } from '../types.js';

const { pki } = forge;
const DAY_MS = 86_400_000;
const MOST_REMEMBERED = 500;

function newKeys(): { publicKey: string; privateKey: string } {
  return generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
}

function newCertificate(name: string, publicKey: string, days: number): forge.pki.Certificate {
  const certificate = pki.createCertificate();
  certificate.publicKey = pki.publicKeyFromPem(publicKey);
  certificate.serialNumber = `01${randomBytes(15).toString('hex')}`;
  // A device's clock may be behind.
  certificate.validity.notBefore = new Date(Date.now() - DAY_MS);
  certificate.validity.notAfter = new Date(Date.now() + days * DAY_MS);
  certificate.setSubject([{ name: 'commonName', value: name.slice(0, 64) }]);
  return certificate;
}

/** The project's own authority, which is made once, so that a device has to trust it only once. */
export function ownAuthority(dumpFolder: string): KeyPair {
  const folder = path.join(dumpFolder, '.mock-ca');
  const files = { cert: path.join(folder, 'ca.pem'), key: path.join(folder, 'ca.key') };
  if (fs.existsSync(files.cert) && fs.existsSync(files.key)) return files;
  const { publicKey, privateKey } = newKeys();
  const certificate = newCertificate(`seam-agent mock ${randomBytes(4).toString('hex')}`, publicKey, 825);
  certificate.setIssuer(certificate.subject.attributes);
  certificate.setExtensions([
    { name: 'basicConstraints', critical: true, cA: true, pathLenConstraint: 0 },
    { name: 'keyUsage', critical: true, keyCertSign: true, cRLSign: true },
    { name: 'subjectKeyIdentifier' },
  ]);
  certificate.sign(pki.privateKeyFromPem(privateKey), forge.md.sha256.create());
  try {
    prepareFolder(dumpFolder);
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
    fs.writeFileSync(files.key, privateKey, { mode: 0o600 });
    fs.writeFileSync(files.cert, pki.certificateToPem(certificate));
  } catch (error) {
    throw new MockError(`cannot write the certificate authority to ${folder}: ${reasonOf(error)}`);
  }
  return files;
}

export class Authority {
  /** The certificate alone, in PEM, though its file may also hold the key. */
  readonly pem: string;
  readonly #certificate: forge.pki.Certificate;
  readonly #key: forge.pki.rsa.PrivateKey;
  readonly #contexts = new Map<string, tls.SecureContext>();
  #hostKeys: ReturnType<typeof newKeys> | undefined;

  constructor(readonly files: KeyPair) {
    const [cert, key] = [readFile(files.cert), readFile(files.key)];
    try {
      const checked = new X509Certificate(cert);
      if (!checked.ca || !checked.checkPrivateKey(createPrivateKey(key)))
        throw new Error("it is no authority's, or the key is not its own");
      if (Date.parse(checked.validTo) < Date.now()) throw new Error('it has expired');
      this.pem = checked.toString();
      this.#certificate = pki.certificateFromPem(this.pem);
      this.#key = pki.privateKeyFromPem(key.toString());
    } catch (error) {
      throw new MockError(
        `${files.cert} cannot sign certificates, which takes an authority with an RSA key: ${messageOf(error)}`,
      );
    }
  }

  contextFor(host: string): tls.SecureContext {
    if (this.#contexts.size >= MOST_REMEMBERED) this.#contexts.clear();
    const context = this.#contexts.get(host) ?? this.#issue(host);
    this.#contexts.set(host, context);
    return context;
  }

  #issue(host: string): tls.SecureContext {
    this.#hostKeys ??= newKeys();
    const certificate = newCertificate(host, this.#hostKeys.publicKey, 90);
    const identifier = this.#certificate.getExtension('subjectKeyIdentifier') as {
      subjectKeyIdentifier?: string;
    } | null;
    const keyIdentifier = forge.util.hexToBytes(identifier?.subjectKeyIdentifier ?? '');
    certificate.setIssuer(this.#certificate.subject.attributes);
    certificate.setExtensions([
      { name: 'basicConstraints', cA: false },
      { name: 'keyUsage', critical: true, digitalSignature: true, keyEncipherment: true },
      { name: 'extKeyUsage', serverAuth: true },
      { name: 'subjectAltName', altNames: [isIP(host) ? { type: 7, ip: host } : { type: 2, value: host }] },
      ...(keyIdentifier ? [{ name: 'authorityKeyIdentifier', keyIdentifier }] : []),
    ]);
    certificate.sign(this.#key, forge.md.sha256.create());
    return tls.createSecureContext({
      key: this.#hostKeys.privateKey,
      cert: pki.certificateToPem(certificate) + this.pem,
    });
  }
}
