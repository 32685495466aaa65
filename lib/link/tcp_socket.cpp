#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <memory>
#include <system_error>

#include "link/descriptor.hpp"

namespace signgate::link {
namespace {

void set_options(int fd) {
  const auto set = [fd](int level, int option, int value) {
    setsockopt(fd, level, option, &value, sizeof value);
  };
  set(IPPROTO_TCP, TCP_NODELAY, 1);
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
  set(IPPROTO_TCP, TCP_KEEPIDLE, 3);
  set(IPPROTO_TCP, TCP_KEEPINTVL, 1);
  set(IPPROTO_TCP, TCP_KEEPCNT, 3);
  set(IPPROTO_TCP, TCP_USER_TIMEOUT, 6000);  // bounds connect() as well
  // Closing discards what is unsent: it would reach the signs late, and out of pace.
  const linger discard{.l_onoff = 1, .l_linger = 0};
  setsockopt(fd, SOL_SOCKET, SO_LINGER, &discard, sizeof discard);
}

}  // namespace

void prepare_for_frames(int socket) {
  set_options(socket);
  fcntl(socket, F_SETFL, O_NONBLOCK);
}

Result<Descriptor> connect_tcp(const HostPort& server) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(server.host.c_str(), std::to_string(server.port).c_str(), &hints, &found)) {
    return fail(ErrorCode::io_error, "cannot look up {}: {}", server.host, gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> addresses(found, freeaddrinfo);
  int error = 0;
  for (const addrinfo* address = found; address != nullptr; address = address->ai_next) {
    Descriptor socket(::socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
    if (socket) set_options(socket.get());
    if (socket && connect(socket.get(), address->ai_addr, address->ai_addrlen) == 0) {
      fcntl(socket.get(), F_SETFL, O_NONBLOCK);
      return socket;
    }
    error = errno;
  }
  return fail(ErrorCode::io_error, "cannot connect to {}: {}", server.text(),
              std::generic_category().message(error));
}

}  // namespace signgate::link
