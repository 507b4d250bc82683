import type { Command } from 'commander';
import { userRecover } from './commands/admin';
import { auditHead, auditVerify } from './commands/audit';
import { encryptionRotate, encryptionStatusCommand } from './commands/encryption';

export function addSecurityCommands(program: Command): void {
  program.commands
    .find((command) => command.name() === 'user')!
    .command('recover')
    .description('let a locked-out user in again, without their password or second factor')
    .requiredOption('--email <email>')
    .action(userRecover);

  const audit = program.command('audit').description('the audit log');
  audit
    .command('verify')
    .description('name the first row that was changed or removed')
    .option('--head <file>', 'also compare with a head that was exported earlier')
    .action(auditVerify);
  audit.command('head').description('print the head of every chain, to keep outside the database').action(auditHead);

  const encryption = program.command('encryption').description('the encryption key');
  encryption
    .command('rotate')
    .description('change to a new key and re-encrypt what is stored, or go on with that')
    .action(encryptionRotate);
  encryption.command('status').description('say whether the old key may go').action(encryptionStatusCommand);
}
