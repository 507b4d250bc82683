import { setTimeout as sleep } from 'node:timers/promises';
import { batchMessage } from '@/lib/domain/batch-message';
import type { Message } from '@/lib/domain/profiles/profile';
import { prisma } from '@/lib/infra/database';
import { log, logFault } from '@/lib/infra/logger';
import { destinationOf } from '../destinations';
import { dataOf } from '../events/content';
import type { Target } from '../subscriptions/target';
import type { Claimed } from './claim';
import type { Verdict } from './judge';
import { attemptOf, record, sealReply } from './record';
import { type Outcome, send } from './send';
import { disclosureOf } from '../privacy/record-disclosure';
import { minimise } from '../privacy/minimise';

function messageOf(delivery: Claimed): Message {
  return {
    id: delivery.event_id,
    eventId: delivery.external_id ?? delivery.event_id,
    deliveryId: delivery.id,
    subscriptionId: delivery.subscription_id,
    type: delivery.event_type,
    rawType: delivery.raw_type,
    isTest: delivery.is_test,
    timestamp: new Date(Math.round(delivery.accepted_at)),
    data: dataOf(delivery.event_id, delivery.sealed_data),
  };
}

/** One request, for one delivery or for a batch of them. */
export async function attemptDeliveries(target: Target, deliveries: Claimed[]): Promise<Outcome> {
  const messages = deliveries.map((delivery) => minimise(messageOf(delivery), target.row, target.catalogue));
  const message = target.batch ? batchMessage(messages) : messages[0]!;
  return send(target, message.type, () => destinationOf(target.row).send(target, message));
}

const RECORD_TRIES = 30;

/** Waits out a short outage of the database, because a result that is dropped means a repeated delivery. */
export async function recordAttempt(
  target: Target,
  delivery: Claimed,
  outcome: Outcome,
  verdict: Verdict,
  deadInARow: number,
): Promise<void> {
  const attempt = attemptOf(target, delivery.id, delivery.retried_at_count === delivery.attempt_count, outcome);
  const { subscription_id, response_code, duration_ms, cause } = attempt;
  const { status } = verdict;
  log().info({ delivery_id: delivery.id, subscription_id, status, response_code, duration_ms, cause }, 'attempt');

  const reply = sealReply(attempt.id, outcome);
  const result = {
    attempt,
    clinicId: target.row.clinic_id,
    disclosure: disclosureOf(target.row, delivery, attempt),
    verdict,
    reply,
    attemptsBefore: delivery.attempt_count,
    deadInARow,
  };
  for (let tries = 1; ; tries++) {
    try {
      // A try that failed may have committed all the same.
      if (tries > 1 && (await prisma.attempt.count({ where: { id: attempt.id } })) > 0) return;
      return await record(result);
    } catch (error) {
      if (tries === RECORD_TRIES) throw error;
      if (tries === 1) logFault(error, 'an attempt could not be recorded yet', { delivery_id: delivery.id });
      await sleep(1000);
    }
  }
}
