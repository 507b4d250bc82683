import { spawn, type SpawnOptions, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { StartupError } from '@/lib/infra/startup-error';
import { freePort } from '../free-port';
import { isRunning } from '../is-running';
import { binariesFor, type Owner, postgresOwner } from './binaries';

const CONFIGURATION = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'shared_buffers=256MB',
  'max_wal_size=2GB',
  // Statements and error details can quote row values.
  'log_min_error_statement=panic',
  'log_error_verbosity=terse',
];

/** The Postgres in a data folder, whichever process started it. */
export class EmbeddedPostgres {
  private readonly cluster: string;
  private port?: number;

  constructor(private readonly dataDir: string) {
    this.cluster = join(dataDir, 'postgres');
  }

  get url(): string {
    const password = fs.readFileSync(join(this.dataDir, 'postgres.password'), 'utf8');
    return `postgres://carehook:${password}@127.0.0.1:${this.port}/postgres`;
  }

  /** Starts it unless it is running, on the port that it last had. Returns whether this call started it. */
  async ensureRunning(): Promise<boolean> {
    let started = false;
    for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(100)) {
      const server = this.server();
      if (!server) started = await this.launch();
      else if (await this.answersOn(server.port)) return started;
    }
    throw this.failure();
  }

  exists(): boolean {
    return fs.existsSync(this.cluster);
  }

  isRunning(): boolean {
    return this.server() !== undefined;
  }

  async stop(): Promise<void> {
    const server = this.server();
    if (server) process.kill(server.pid, 'SIGINT');
    while (server && isRunning(server.pid, 'postgres')) await sleep(50);
  }

  private server(): { pid: number; port: number } | undefined {
    try {
      const [pid, , , port] = fs.readFileSync(join(this.cluster, 'postmaster.pid'), 'utf8').split('\n').map(Number);
      return pid && isRunning(pid, 'postgres') ? { pid, port: port ?? 0 } : undefined;
    } catch {
      return undefined;
    }
  }

  private async answersOn(port: number): Promise<boolean> {
    if (!port) return false;
    this.port = port;
    const client = new pg.Client({ connectionString: this.url, connectionTimeoutMillis: 2000 }).on(
      'error',
      () => undefined,
    );
    return client.connect().then(
      () => client.end().then(() => true),
      () => false,
    );
  }

  private failure(): StartupError {
    return new StartupError(
      `The embedded Postgres did not start. ${join(this.dataDir, 'postgres.log')} has the cause.`,
    );
  }

  /** A child enters its folder before it gives up root, so /proc/self/cwd works under a parent that is closed to it. */
  private inFolder(folder: string, owner: Owner): { path: string; options: SpawnOptions } {
    const path = owner.uid !== undefined && process.platform === 'linux' ? '/proc/self/cwd' : folder;
    return { path, options: { ...owner, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } as never } };
  }

  /**
   * The cluster is made aside and moved into place, so that a first start that is cut short leaves nothing half made.
   */
  private initialise(binaries: string, owner: Owner): void {
    const passwordFile = join(this.dataDir, 'postgres.password');
    if (!fs.existsSync(passwordFile))
      fs.writeFileSync(passwordFile, randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
    const draft = fs.mkdtempSync(`${this.cluster}-new-`);
    fs.copyFileSync(passwordFile, join(draft, 'password'));
    if (owner.uid !== undefined)
      for (const path of [draft, join(draft, 'password')]) fs.chownSync(path, owner.uid, owner.gid!);
    // initdb's own children resolve /proc/self/cwd after they have moved, so it is given this process's link instead.
    const { path, options } = this.inFolder(draft, owner);
    const flags = `-U carehook --encoding=UTF8 --locale=C --auth=scram-sha-256 --pwfile=password`.split(' ');
    const script = ['-c', 'exec "$0" -D "/proc/$$/cwd/data" "$@"', join(binaries, 'initdb'), ...flags];
    const made =
      path === draft
        ? spawnSync(join(binaries, 'initdb'), ['-D', 'data', ...flags], options)
        : spawnSync('/bin/sh', script, options);
    if (made.status === 0 && !fs.existsSync(this.cluster)) fs.renameSync(join(draft, 'data'), this.cluster);
    fs.rmSync(draft, { recursive: true });
    if (made.status !== 0)
      throw new StartupError(`The embedded Postgres could not be set up: ${made.error?.message ?? made.stderr}`);
  }

  private async launch(): Promise<boolean> {
    fs.mkdirSync(this.dataDir, { recursive: true, mode: 0o700 });
    const owner = postgresOwner();
    const binaries = binariesFor(owner);
    if (!this.exists()) this.initialise(binaries, owner);
    this.port ??= await freePort();
    const { path, options } = this.inFolder(this.cluster, owner);
    const flags = ['-D', path, '-p', String(this.port), ...CONFIGURATION.flatMap((setting) => ['-c', setting])];

    // After a hard kill, Postgres refuses to start until the last of its old processes has noticed and gone.
    for (let tries = 0; tries < 20; tries++, await sleep(500)) {
      if (this.server()) return false;
      fs.rmSync(join(this.cluster, 'postmaster.pid'), { force: true });
      const log = fs.openSync(join(this.dataDir, 'postgres.log'), 'a', 0o600);
      // Detached, so that Ctrl-C does not take it away from the processes that are still finishing their work.
      const child = spawn(join(binaries, 'postgres'), flags, {
        ...options,
        detached: true,
        stdio: ['ignore', log, log],
      });
      fs.closeSync(log);
      child.unref();
      while (child.exitCode === null && child.signalCode === null) {
        if (await this.answersOn(this.port)) return true;
        await sleep(50);
      }
    }
    throw this.failure();
  }
}
