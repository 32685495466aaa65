#pragma once

#include "faults/andon.hpp"
#include "faults/call_desk.hpp"
#include "faults/ledger.hpp"
#include "faults/noise.hpp"
#include "faults/plant.hpp"
#include "faults/truth.hpp"
#include "faults/watchman.hpp"

namespace signgate::test {

/// A storm of traffic and faults, drawn from one seed, and the peace after it.
class Episode {
 public:
  Episode(std::uint32_t seed, bool repair, bool verbose);
  /// The promises that were broken.
  Words run();

 private:
  using SignEntry = simulated::SignEntry;
  static constexpr auto& buses = simulated::buses;
  static constexpr auto& signs = simulated::signs;
  static constexpr std::array zones{"z/1/jam", "z/2/jam", "z/3/jam"};
  static constexpr std::array words{"f/a/word", "f/b/word"};

  const char* any_sign();
  void note(const std::string& what);
  void wait(Duration duration);
  bool has_twin() const;
  const device::Device& device_of(const SignEntry& sign);
  bool is_listening();
  void print_story();

  void publish(const std::string& topic, const std::string& payload);
  void command(const std::string& device, const std::string& name, Json arguments,
               const std::string& text = "");
  void send_drill(const std::string& device);
  void send_show(const std::string& device);
  void make_traffic();
  void attend_to_alarms();
  void set_oven(int tenths);
  void post_notice_for_next_week();
  void repeat_what_is_in_doubt();

  void cause_fault();
  void unplug(const std::string& bus);
  void cut_power(const std::string& device);
  void restart(bool cleanly);
  void cut_broker(bool forgetting);
  void reload();
  void run_twin();
  void set_clock(Duration error);
  void upset_clock();
  void fail_disk();
  void edit_signs();
  void swap_addresses(const std::string& first, const std::string& second);
  void flood();

  void check_notice_for_next_week();
  void check_conditions();
  void check_alarms();
  void check_peace();
  void check_history();

  Dice dice_;
  bool verbose_;
  Truth truth_;
  simulated::Edition edition_;
  Rig rig_;
  Noise noise_;
  Words broken_;
  Ledger ledger_;
  Watchman watchman_;
  bool running_ = true;
  std::optional<CallDesk> desk_;
  std::optional<Andon> andon_;
  Peer* twin_ = nullptr;
  Duration clock_error_{};
  int renamings_ = 0;
  bool has_disk_failed_ = false;
  bool may_have_lost_commands_ = false;
  std::multimap<TimePoint, std::function<void()>> mendings_;
  std::vector<std::tuple<std::string, TimePoint, TimePoint>> outages_;
  std::multimap<TimePoint, std::string> story_;
};

/// One plant's life on a fake clock: traffic under random faults, and then peace. Returns the
/// promises that were broken. Without `repair`, read-back and repainting are switched off.
Words run_episode(std::uint32_t seed, bool repair, bool verbose);

}  // namespace signgate::test
