// Only compiled: what the types of DtoValidator tell a caller.
import { IsString } from 'class-validator';
import { arrayOf, DtoValidator, oneOf } from 'nestjs-rescue';

class Card {
  @IsString() number!: string;
}
class Bank {
  @IsString() iban!: string;
}

export async function numbersIn(validator: DtoValidator, input: unknown): Promise<string[]> {
  const { value, errors } = await validator.check(Card, input);
  // @ts-expect-error -- it may be missing
  void value.number;
  if (!value) return [errors[0].code];
  const none: [] = errors;

  const payments = await validator.parse(arrayOf(oneOf('kind', { card: Card, bank: Bank })), input);
  // @ts-expect-error -- only a bank has one
  void payments[0].iban;
  const numbers = payments.map((payment) => (payment.kind === 'card' ? payment.number : payment.iban));
  const ids: number[] = await validator.parse(arrayOf(Number), input);
  return [value.number, ...numbers, ...ids.map(String), ...none];
}
