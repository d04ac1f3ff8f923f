import { embeddedSettings } from '../support/ledger';
import { describeErasure } from './erasure-contract';

describeErasure(embeddedSettings);
