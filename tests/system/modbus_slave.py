"""pymodbus's ASCII server as unit 1, on a TCP port or on a pty linked at a path.

Prints each write that it accepts. Usage: modbus_slave.py PORT | PATH
"""

import asyncio
import os
import pty
import sys
import tty

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.ascii_framer import ModbusAsciiFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer


class Registers(ModbusSequentialDataBlock):
    def setValues(self, address, values):
        super().setValues(address, values)
        print(f"write {address} {list(values)}", flush=True)


def linked_ptys(path):
    """A null-modem cable: one end at the path, and the name of the other."""
    ends = [pty.openpty(), pty.openpty()]
    for (master, slave), (other, _) in zip(ends, reversed(ends)):
        tty.setraw(slave)
        asyncio.get_running_loop().add_reader(
            master, lambda a=master, b=other: os.write(b, os.read(a, 4096))
        )
    os.symlink(os.ttyname(ends[0][1]), path)
    return os.ttyname(ends[1][1])


async def serve(where):
    unit = ModbusSlaveContext(hr=Registers(0, [0] * 50 + [4321] + [0] * 116), zero_mode=True)
    context = ModbusServerContext({1: unit}, single=False)
    if where.isdigit():
        server = ModbusTcpServer(
            context,
            ModbusAsciiFramer,
            address=("127.0.0.1", int(where)),
            ignore_missing_slaves=True,
        )
    else:
        server = ModbusSerialServer(
            context, ModbusAsciiFramer, port=linked_ptys(where), ignore_missing_slaves=True
        )
        await server.start()
    print("ready", flush=True)
    await server.serve_forever()
    await asyncio.sleep(600)


asyncio.run(asyncio.wait_for(serve(sys.argv[1]), 600))
