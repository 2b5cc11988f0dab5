#include "run/mpi_world.hpp"

#include <fmt/core.h>
#include <mpi.h>
#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>
#include <list>

#include "base/error.hpp"

namespace upsetmc::run {
namespace {

std::optional<int> environment_number(const char* name) {
  const char* const text = std::getenv(name);
  return text == nullptr ? std::nullopt : std::optional(std::atoi(text));
}

/// The most ranks that may run on one of this rank's cores.
int ranks_sharing_cores() {
  cpu_set_t mask;
  CPU_ZERO(&mask);
  sched_getaffinity(0, sizeof mask, &mask);
  std::array<int, CPU_SETSIZE> mine{};
  for (std::size_t core = 0; core < mine.size(); ++core)
    mine[core] = CPU_ISSET(core, &mask) ? 1 : 0;

  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  std::array<int, CPU_SETSIZE> users{};
  MPI_Allreduce(mine.data(), users.data(), CPU_SETSIZE, MPI_INT, MPI_SUM, node);
  MPI_Comm_free(&node);
  int most = 1;
  for (std::size_t core = 0; core < mine.size(); ++core) {
    most = std::max(most, mine[core] * users[core]);
  }
  return most;
}

int byte_count(const std::string& bytes) {
  if (bytes.size() > INT_MAX) throw RunError("a message between ranks would exceed 2 GiB");
  return static_cast<int>(bytes.size());
}

}  // namespace

struct MpiWorld::Outbox {
  struct Parcel {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  std::list<Parcel> parcels;
};

std::optional<int> launcher_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const auto rank = environment_number(name)) return rank;
  }
  return std::nullopt;
}

MpiWorld::MpiWorld() : own_cores_(omp_get_num_procs()) {
  if (!launcher_rank()) {
    if (environment_number("SLURM_STEP_NUM_TASKS") > 1 && environment_number("SLURM_PROCID")) {
      throw InputError({"srun"}, "the tasks were started without MPI, and would all do the same",
                       "use srun --mpi=pmix, or mpirun");
    }
    return;
  }
  // The messages are small, and containers often forbid the copy between processes that Open MPI
  // would otherwise try.
  setenv("OMPI_MCA_btl_vader_single_copy_mechanism", "none", 0);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  outbox_ = std::make_unique<Outbox>();
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  if (rank_ != launcher_rank()) {
    throw RunError(
        "this MPI library does not work with the launcher, so each task would run alone; use Open "
        "MPI's mpirun, or srun --mpi=pmix");
  }
  own_cores_ = std::max(1, own_cores_ / ranks_sharing_cores());
}

MpiWorld::~MpiWorld() {
  if (!outbox_) return;
  for (Outbox::Parcel& parcel : outbox_->parcels) MPI_Wait(&parcel.request, MPI_STATUS_IGNORE);
  MPI_Finalize();
}

std::string MpiWorld::broadcast(std::string bytes) const {
  if (size_ == 1) return bytes;
  int count = byte_count(bytes);
  MPI_Bcast(&count, 1, MPI_INT, 0, MPI_COMM_WORLD);
  bytes.resize(static_cast<std::size_t>(count));
  MPI_Bcast(bytes.data(), count, MPI_BYTE, 0, MPI_COMM_WORLD);
  return bytes;
}

void MpiWorld::send(int to, std::string bytes) {
  const int count = byte_count(bytes);
  Outbox::Parcel& parcel = outbox_->parcels.emplace_back(Outbox::Parcel{std::move(bytes)});
  MPI_Isend(parcel.bytes.data(), count, MPI_BYTE, to, 0, MPI_COMM_WORLD, &parcel.request);
}

std::optional<MpiWorld::Message> MpiWorld::poll() {
  if (size_ == 1) return std::nullopt;
  outbox_->parcels.remove_if([](Outbox::Parcel& parcel) {
    int sent = 0;
    MPI_Test(&parcel.request, &sent, MPI_STATUS_IGNORE);
    return sent != 0;
  });
  int waiting = 0;
  MPI_Status status;
  // Open MPI looks for a match first and takes in new messages afterwards, hence the second look.
  for (int look = 0; look < 2 && waiting == 0; ++look) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
  }
  if (waiting == 0) return std::nullopt;
  int count = 0;
  MPI_Get_count(&status, MPI_BYTE, &count);
  Message message{status.MPI_SOURCE, std::string(static_cast<std::size_t>(count), '\0')};
  MPI_Recv(message.bytes.data(), count, MPI_BYTE, message.from, 0, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

bool MpiWorld::sending() const { return outbox_ && !outbox_->parcels.empty(); }

void MpiWorld::abort(int status) const {
  if (outbox_) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

}  // namespace upsetmc::run
