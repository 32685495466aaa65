#pragma once

#include "device/driver.hpp"
#include "device/family.hpp"
#include "families/alpha2/codec.hpp"

namespace signgate::alpha2 {

using device::Step;

/// A controller's own keys in the plant file.
struct Options {
  bool write_unchanged = false;

  config::Keys keys() {
    return {
        {write_unchanged,
         param::boolean("write_unchanged", "write a value even if the controller has it already")}};
  }
};

/// Polls the points. A controller has no lineup, so there is nothing to repair, and no write is
/// repeated.
class Driver final : public device::WireDriver {
 public:
  explicit Driver(device::Context context);

  Step probe() override;
  std::optional<Step> next(device::Turn& turn) override;
  void invalidate() override;
  Demand demand() const override;

  int station() const { return station_; }

  using Use = std::function<Result<>(const Result<Bytes>& data)>;
  Step ask(Bytes request, std::string meaning, Use use = {},
           std::optional<int> data_size = std::nullopt) const;

  /// For addresses that fit one frame. `use` gets their values, in order.
  Step read_values(std::vector<Address> addresses,
                   std::function<Result<>(const Result<Json>& values)> use);

  /// Has the points at this address read at once, to publish what a write did.
  void poll_soon(const Address& address);

 private:
  struct Polled {
    std::size_t index;
    Address address;
    Duration interval;
    TimePoint due = long_ago;
    std::size_t batch_limit = SIZE_MAX;  // halved while a batch that holds it is refused
  };

  Step poll(TimePoint now);
  void polled(const std::vector<Polled*>& batch, const Result<Json>& values, TimePoint asked);

  int station_;
  std::vector<Polled> points_;
  device::Chore check_ = device::Chore::check(2s);
  std::size_t last_read_count_ = 0;
  std::size_t probe_count_ = 0;
};

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::alpha2
