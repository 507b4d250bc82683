import { expect, test } from 'vitest';
import { matchesFilter } from './match-filter';
import { matchesType } from './match-type';

const data = Buffer.from(
  '{"id":7311405982217364019,"dose":0.250,"code":"007","none":null,"ok":true,"at":"2026-03-01T10:00:00+05:30","list":[{"k":"abc"}]}',
);

test.each([
  ['id', 'equals', '7311405982217364019', true],
  ['id', 'equals', '7311405982217364018', false],
  ['dose', 'equals', 0.25, true],
  ['code', 'equals', 7, false],
  ['ok', 'in', [false, 'true'], true],
  ['dose', 'in', [1, 2], false],
  ['dose', 'gt', 0.25, false],
  ['dose', 'gte', 0.25, true],
  ['at', 'lt', '2026-03-01T05:00:00Z', true],
  ['list', 'lte', 1, false],
  ['list.0.k', 'prefix', 'ab', true],
  ['none', 'exists', undefined, false],
  ['list.1', 'exists', false, true],
])('%s %s %j is %s', (path, op, value, expected) => {
  const rule = { path, op, value };
  expect(matchesFilter(rule, data)).toBe(expected);
  expect(matchesFilter({ any: [{ not: rule }, { all: [rule, { not: rule }] }] }, data)).toBe(!expected);
});

test('wildcards end at a dot, and * leaves out operational events', () => {
  expect(['Case.a.b', 'cases.a', 'case'].map((type) => matchesType(['case.*'], type))).toEqual([true, false, false]);
  expect([['*'], ['carehook.*']].map((patterns) => matchesType(patterns, 'carehook.subscription.paused'))).toEqual([
    false,
    true,
  ]);
});
