import { embeddedSettings } from '../support/ledger';
import { describeSimulation } from './simulation';

describeSimulation(embeddedSettings, 20);
