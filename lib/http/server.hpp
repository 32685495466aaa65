#pragma once

#include <memory>

#include "base/host_port.hpp"
#include "http/certificate.hpp"
#include "http/message.hpp"

namespace boost::asio {
class io_context;
}

namespace signgate::http {

/// Reads the body and passes it on. One that is larger than the limit is answered with 413 instead.
using ReadBody = std::function<void(std::size_t limit, std::function<void(std::string)>)>;
/// It is called with the head, so that it can refuse a request before any of its body is taken.
using Handler = std::function<void(const Request&, const ReadBody&, const Respond&)>;

/// HTTP/1.1 on the event loop. Requests, connections, their memory and the time for each are
/// bounded, and nothing waits for a client. The handler is not called after the server is gone.
class Server {
 public:
  static constexpr std::size_t most_connections = 64;
  /// Of all bodies that are on their way. With the connections' own buffers it stays within 32 MB.
  static constexpr std::size_t most_held = 18'000'000;

  static Result<std::unique_ptr<Server>> open(boost::asio::io_context& loop,
                                              const HostPort& address, Handler handler);
  virtual ~Server() = default;

  /// For the connections that come from now on. With one, they must speak TLS.
  virtual void set_certificate(std::optional<Certificate> certificate) = 0;
};

}  // namespace signgate::http
