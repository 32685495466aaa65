#include "sim/port.hpp"

#include <fcntl.h>
#include <poll.h>
#include <termios.h>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>
#include <cstring>

#include "link/descriptor.hpp"
#include "link/telnet.hpp"

namespace signgate::sim {
namespace {

namespace asio = boost::asio;
namespace fs = std::filesystem;

/// Moves bytes between a descriptor and the wire.
class PacedPort : public Port {
 public:
  PacedPort(asio::io_context& loop, Wire& wire, Events events)
      : stream_(loop), wire_(wire), events_(std::move(events)), timer_(loop) {}

  void tick() override {
    const TimePoint now = Clock::now();
    pollfd waiting{.fd = stream_.is_open() ? stream_.native_handle() : -1, .events = POLLIN};
    if (poll(&waiting, 1, 0) == 0) last_empty_ = now;
  }

 protected:
  void adopt(int fd) {
    stream_.assign(fd);
    stream_.non_blocking(true);
    wait();
  }

  std::optional<link::Telnet> telnet_;  // if it plays a server with RFC 2217
  asio::posix::stream_descriptor stream_;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();  // handlers hold it weakly

 private:
  void wait() {
    stream_.async_wait(asio::posix::descriptor_base::wait_read,
                       [this, alive = std::weak_ptr(alive_)](auto error) {
                         if (!error && !alive.expired()) read();
                       });
  }

  void read() {
    std::array<char, 4096> buffer{};
    const TimePoint before = Clock::now();
    const auto size = ::read(stream_.native_handle(), buffer.data(), buffer.size());
    if (size == 0 || (size < 0 && errno != EAGAIN)) return stream_.close();
    if (size > 0) {
      const TimePoint now = Clock::now();
      const Bytes bytes = for_the_wire(ByteView(buffer.data(), size));
      wire_.send(bytes, now, now - last_empty_);
      last_empty_ = before;
      events_.heard(bytes, now);
      pace();
    }
    wait();
  }

  Bytes for_the_wire(ByteView bytes) {
    if (!telnet_) return Bytes(bytes);
    link::Telnet::Received received = telnet_->receive(bytes);
    constexpr char acknowledged = 100;
    for (Bytes& command : received.com_port_commands) {
      command[0] += acknowledged;
      telnet_->send_com_port(command);
    }
    return std::move(received.data);
  }

  void pace() {
    Bytes reply = wire_.advance(Clock::now());
    if (telnet_) {
      telnet_->send(reply);
      reply = telnet_->take_output();
    }
    // With nobody reading, the bytes are lost, as on a real wire.
    if (!reply.empty() && stream_.is_open())
      (void)!::write(stream_.native_handle(), reply.data(), reply.size());
    events_.advanced();
    if (wire_.due() == never) return;
    timer_.expires_at(wire_.due());
    timer_.async_wait([this, alive = std::weak_ptr(alive_)](auto error) {
      if (!error && !alive.expired()) pace();
    });
  }

  Wire& wire_;
  Events events_;
  asio::steady_timer timer_;
  TimePoint last_empty_ = Clock::now();
};

class PtyPort final : public PacedPort {
 public:
  using PacedPort::PacedPort;

  ~PtyPort() override {
    std::error_code ignored;
    if (!link_.empty() && fs::read_symlink(link_, ignored) == name_) fs::remove(link_, ignored);
  }

  Result<> open(const fs::path& path) {
    std::error_code error;
    const bool own_kind = fs::is_symlink(path, error) &&
                          fs::read_symlink(path, error).string().starts_with("/dev/pts/");
    if (fs::exists(fs::symlink_status(path, error)) && !own_kind) {
      return fail(ErrorCode::io_error,
                  "{} exists and is not a simulator's link; give the bus a path such as /tmp/line1",
                  path.string());
    }
    link::Descriptor master(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
    std::array<char, 64> name{};
    if (!master || unlockpt(master.get()) != 0 ||
        ptsname_r(master.get(), name.data(), name.size()) != 0) {
      return fail(ErrorCode::io_error, "cannot make a pty: {}", std::strerror(errno));
    }
    // Held open, so that the master does not hang up between one gateway and the next.
    slave_ = link::Descriptor(::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    termios raw{};
    tcgetattr(slave_.get(), &raw);
    cfmakeraw(&raw);
    tcsetattr(slave_.get(), TCSANOW, &raw);

    fs::remove(path, error);
    fs::create_symlink(name.data(), path, error);
    if (error)
      return fail(ErrorCode::io_error, "cannot link {}: {}", path.string(), error.message());
    link_ = path;
    name_ = name.data();
    adopt(master.release());
    return {};
  }

 private:
  link::Descriptor slave_;
  fs::path link_;
  fs::path name_;
};

class TcpPort final : public PacedPort {
 public:
  TcpPort(asio::io_context& loop, Wire& wire, Events events)
      : PacedPort(loop, wire, std::move(events)), acceptor_(loop) {}

  Result<> open(const SerialServer& server) {
    const HostPort& address = server.address;
    speaks_telnet_ = server.mode == SerialServer::Mode::rfc2217;
    try {
      asio::ip::tcp::resolver resolver(acceptor_.get_executor());
      acceptor_ = {
          acceptor_.get_executor(),
          resolver.resolve(address.host, std::to_string(address.port)).begin()->endpoint()};
    } catch (const boost::system::system_error& error) {
      return fail(ErrorCode::io_error, "cannot listen on {}: {}", address.text(),
                  error.code().message());
    }
    accept();
    return {};
  }

 private:
  void accept() {
    acceptor_.async_accept(
        [this, alive = std::weak_ptr(alive_)](auto error, asio::ip::tcp::socket socket) {
          if (alive.expired()) return;
          // Like a serial server, it takes one client.
          if (!error && !stream_.is_open()) {
            socket.set_option(asio::ip::tcp::no_delay(true), error);
            if (speaks_telnet_) telnet_.emplace();
            adopt(socket.release());
          }
          accept();
        });
  }

  asio::ip::tcp::acceptor acceptor_;
  bool speaks_telnet_ = false;
};

/// Plays a serial server that dials in.
class DiallingPort final : public PacedPort {
 public:
  DiallingPort(asio::io_context& loop, Wire& wire, Events events)
      : PacedPort(loop, wire, std::move(events)), socket_(loop) {}

  Result<> open(const SerialServer& server) {
    gateway_ = {asio::ip::make_address(server.address.host),
                static_cast<std::uint16_t>(server.address.port)};
    return {};
  }

  void tick() override {
    PacedPort::tick();
    if (stream_.is_open() || socket_.is_open() || Clock::now() < next_call_) return;
    next_call_ = Clock::now() + 500ms;
    socket_.async_connect(gateway_, [this, alive = std::weak_ptr(alive_)](auto error) {
      if (alive.expired()) return;
      if (!error) socket_.set_option(asio::ip::tcp::no_delay(true), error);
      if (error) {
        socket_.close(error);
      } else {
        adopt(socket_.release());
      }
    });
  }

 private:
  asio::ip::tcp::socket socket_;
  asio::ip::tcp::endpoint gateway_;
  TimePoint next_call_ = long_ago;
};

}  // namespace

Result<std::unique_ptr<Port>> Port::open(asio::io_context& loop, const config::Bus& bus, Wire& wire,
                                         Events events) {
  const auto opened = [](auto port, const auto& where) {
    return port->open(where).map([&] { return std::unique_ptr<Port>(std::move(port)); });
  };
  if (bus.tcp && bus.tcp->mode == SerialServer::Mode::dials_in)
    return opened(std::make_unique<DiallingPort>(loop, wire, std::move(events)), *bus.tcp);
  if (bus.tcp) return opened(std::make_unique<TcpPort>(loop, wire, std::move(events)), *bus.tcp);
  return opened(std::make_unique<PtyPort>(loop, wire, std::move(events)), bus.port);
}

}  // namespace signgate::sim
