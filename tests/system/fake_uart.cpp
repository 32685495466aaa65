// Preloaded into the gateway, this makes a pty pass for a UART and prints what is asked of it.
#include <dlfcn.h>
#include <linux/serial.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>

#include <cstdarg>
#include <cstdio>

namespace {

constexpr tcflag_t framing = CSIZE | CSTOPB | PARENB | PARODD;

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

tcflag_t& pretended_framing() {
  static tcflag_t flags = CS8;
  return flags;
}

/// In place of a call that succeeds.
int note(const char* line) {
  std::fputs(line, stderr);
  return 0;
}

}  // namespace

extern "C" int fstat(int fd, struct stat* file) noexcept {
  const int result = original<int(int, struct stat*)>("fstat")(fd, file);
  if (result == 0 && major(file->st_rdev) == 136) file->st_rdev = makedev(4, 64);
  return result;
}

extern "C" int tcsetattr(int fd, int when, const termios* line) noexcept {
  const tcflag_t flags = pretended_framing() = line->c_cflag & framing;
  std::fprintf(stderr, "uart %d%c%d\n", (flags & CSIZE) == CS7 ? 7 : 8,
               (flags & PARENB) == 0   ? 'N'
               : (flags & PARODD) != 0 ? 'O'
                                       : 'E',
               (flags & CSTOPB) != 0 ? 2 : 1);
  termios plain = *line;
  plain.c_cflag = (plain.c_cflag & ~framing) | CS8;
  return original<int(int, int, const termios*)>("tcsetattr")(fd, when, &plain);
}

extern "C" int tcgetattr(int fd, termios* line) noexcept {
  const int result = original<int(int, termios*)>("tcgetattr")(fd, line);
  line->c_cflag = (line->c_cflag & ~framing) | pretended_framing();
  return result;
}

extern "C" int ioctl(int fd, unsigned long request, ...) noexcept {
  va_list arguments;
  va_start(arguments, request);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  if (request == TIOCSRS485 &&
      (static_cast<serial_rs485*>(argument)->flags & SER_RS485_ENABLED) != 0)
    return note("uart rs485\n");
  if (request == TIOCMBIS && *static_cast<int*>(argument) == (TIOCM_RTS | TIOCM_DTR))
    return note("uart rts dtr\n");
  if (request == TIOCEXCL) return note("uart exclusive\n");
  return original<int(int, unsigned long, ...)>("ioctl")(fd, request, argument);
}
