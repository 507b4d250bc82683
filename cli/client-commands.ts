import { type Command, InvalidArgumentError, Option } from 'commander';
import { PROFILE_NAMES } from '@/lib/contracts/profile-names';

function wholeUpTo(most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text.trim()) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from 0 to ${most}.`);
  };
}

/** The commands that speak HTTP to a gateway, and need no database. */
export function addClientCommands(program: Command): void {
  program
    .command('listen')
    .description('run a local receiver that verifies and prints what it gets')
    .option('--port <port>', 'the port, or 0 for any free one', wholeUpTo(65_535), 4000)
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .addOption(
      new Option('--secret <secret...>', "the subscription's secret or public key (default: a new secret)").env(
        'CAREHOOK_SECRET',
      ),
    )
    .addOption(new Option('--profile <profile>', 'accept only this profile').choices(PROFILE_NAMES))
    .option('--json', 'print one line of JSON for each event')
    .action(async (options) => (await import('./commands/listen')).listen(options));
  program
    .command('publish')
    .description('publish the events in a JSON or JSON Lines file')
    .argument('<file>', 'the file, or - for standard input')
    .option('--url <url>', "the gateway's address (default: CAREHOOK_URL)")
    .option('--key <key>', 'an API key that may publish (default: CAREHOOK_KEY)')
    .option('--clinic <uid>', 'the clinic, for a key that has several')
    .option('--type <event type>', 'take each record as the data of an event of this type')
    .option('--skip <count>', 'leave out this many events at the start', wholeUpTo(1e9), 0)
    .action(async (file, options) => (await import('./commands/publish')).publish(file, options));
}
