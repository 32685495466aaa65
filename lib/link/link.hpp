#pragma once

#include <boost/core/noncopyable.hpp>
#include <memory>

#include "base/bytes.hpp"
#include "base/host_port.hpp"
#include "base/wire_format.hpp"

namespace boost::asio {
class io_context;
}

namespace signgate::link {

struct Settings {
  std::string path;
  std::optional<SerialServer> tcp;  // instead of the path
  WireFormat wire;
  bool rs485 = false;

  bool operator==(const Settings&) const = default;
};

struct Events {
  std::function<void()> opened;
  std::function<void(const std::string& why)> closed;  // also for each attempt that fails
  std::function<void(ByteView)> received;
  std::function<void(const std::string& what)> warn = [](const std::string&) {};
};

/// A serial port or a TCP connection that keeps itself open. Events come from the event loop,
/// never from inside a call, and none comes after the link is destroyed.
class Link : boost::noncopyable {
 public:
  Link(boost::asio::io_context& loop, Settings settings, Events events);
  ~Link();

  void write(ByteView bytes);
  /// What has arrived and not been reported, for whoever is about to judge a deadline.
  Bytes read_now();
  void reopen(const std::string& why);

 private:
  class Connection;
  std::shared_ptr<Connection> connection_;
};

}  // namespace signgate::link
