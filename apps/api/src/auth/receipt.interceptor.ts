import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { map, type Observable } from 'rxjs';
import { callerHas } from './key.guard';
import { toBlindReceipt } from './blind-receipt';

/** Keeps the ledger's data out of the answer to a caller who may only send. */
@Injectable()
export class ReceiptInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const mayRead = callerHas('read', context.switchToHttp().getRequest());
    return mayRead ? next.handle() : next.handle().pipe(map(toBlindReceipt));
  }
}
