import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { map, type Observable } from 'rxjs';
import { isBlindSender } from './key.guard';
import { toBlindReceipt } from './blind-receipt';

/** Runs on every route, so that a new one cannot show the ledger's data to a caller who may only send. */
@Injectable()
export class ReceiptInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return isBlindSender(context) ? next.handle().pipe(map(toBlindReceipt)) : next.handle();
  }
}
