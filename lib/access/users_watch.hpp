#pragma once

#include "gateway/plant.hpp"
#include "link/work_queue.hpp"

namespace signgate::access {

/// The console's users. It follows their file, so that a removal needs no reload.
class UsersWatch final : public gateway::Listener {
 public:
  /// `on_change` follows each new reading of the file, and each reload.
  UsersWatch(boost::asio::io_context& loop, gateway::Plant& plant, std::function<void()> on_change)
      : plant_(plant), on_change_(std::move(on_change)), reading_(loop, 1) {
    plant_.add_listener(*this);
  }

  const config::Users& now() const { return users_; }

  void plant_changed() override;
  void advance(TimePoint now) override;
  TimePoint due() const override { return next_look_; }

 private:
  void follow(const Result<Bytes>& content);

  gateway::Plant& plant_;
  std::function<void()> on_change_;
  std::filesystem::path file_;
  config::Users users_;
  std::optional<Bytes> content_;  // as it was last read here; nothing if it could not be
  bool has_looked_ = false;
  TimePoint next_look_ = never;
  link::WorkQueue reading_;
};

}  // namespace signgate::access
