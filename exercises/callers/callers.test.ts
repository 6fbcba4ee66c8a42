import { exercise, profile } from 'kmemlab/testing';

const callers = exercise('callers');
const x86 = profile('x86-64');

callers.check('atomic-examples', () => {
  callers.play(
    x86,
    'a = packetBuffer(1500); b = sampleBuffer(64); memory(short); packetBuffer(1500); sampleBuffer(64); freeBuffer(a); freeBuffer(b)',
  );
});

callers.check('reclaim-examples', () => {
  callers.play(
    x86,
    'memory(short); a = writebackBuffer(512); b = requestBuffer(512); freeBuffer(a); freeBuffer(b)',
  );
});

callers.check('devices-examples', () => {
  callers.play(
    x86,
    'a = deviceBuffer(100, 24); b = deviceBuffer(8192, 32); freeDeviceBuffer(a); freeDeviceBuffer(b)',
  );
});

callers.check('table-examples', () => {
  callers.play(x86, 'a = allocTable(100); fragment(0); b = allocTable(100000); freeTable(a); freeTable(b)');
});

callers.check('user-examples', () => {
  callers.play(x86, 'userPage(); sharedPage()');
});

callers.check('setup-examples', () => {
  callers.play(x86, 'openDevice(3) failAt 3; openDevice(2); closeDevice()');
});
