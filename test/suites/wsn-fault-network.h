// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_FAULT_NETWORK_H
#define WSN_FAULT_NETWORK_H

#include "wsn-fault-trial.h"

#include "ns3/net-device.h"
#include "ns3/node-container.h"
#include "ns3/wsn-packet-ledger.h"

#include <limits>
#include <map>
#include <memory>
#include <random>
#include <set>

namespace ns3::wsn::test
{

/// Draws that are the same under every standard library and ns-3 release.
class Dice
{
  public:
    explicit Dice(uint32_t seed)
        : m_engine(seed)
    {
    }

    uint32_t Below(uint32_t bound)
    {
        return m_engine() % bound;
    }

    double Between(double low, double high)
    {
        constexpr uint32_t STEPS = 1 << 30;
        return low + (high - low) * Below(STEPS) / STEPS;
    }

    bool Chance(double chance)
    {
        return Between(0, 1) < chance;
    }

  private:
    std::mt19937_64 m_engine;
};

/// Sees counters pass from their last values to their first.
template <typename Counter>
class WrapWatch
{
  public:
    /// Takes a value of the counter that one owner keeps.
    void See(uint32_t owner, Counter value)
    {
        constexpr Counter NEAR = 100;
        if (value > std::numeric_limits<Counter>::max() - NEAR)
        {
            m_nearEnd.insert(owner);
        }
        m_hasWrapped |= value < NEAR && m_nearEnd.count(owner) > 0;
    }

    bool HasWrapped() const
    {
        return m_hasWrapped;
    }

  private:
    std::set<uint32_t> m_nearEnd;
    bool m_hasWrapped{false};
};

/// One fault, for a while.
struct Episode
{
    Fault fault{CRASH};
    Time start;
    Time stop;
    uint32_t node{0};   ///< Its victim; of a one-way link, the end that is not heard.
    uint32_t other{0};  ///< A neighbour of the victim.
    uint32_t island{0}; ///< In a partition, a bit for each node on the victim's side.
    double chance{0};   ///< That it strikes a frame.
};

/// The stages of a trial, and what a protocol is held to.
struct Terms
{
    static constexpr size_t WINDOW = 5;

    Time start;                      ///< When the trial's clock begins.
    Time warmUp;                     ///< Before the first fault.
    Time faults;                     ///< How long they go on.
    Time recovery;                   ///< After that, no outage may last beyond this.
    Time usualRecovery{Time::Max()}; ///< Nor, in nine trials of ten, beyond this.
    Time interval;                   ///< Between a flow's packets.
    Time drain;                      ///< After the last packet, before the network must be quiet.
    int64_t outage{3};   ///< A flow is out where it loses so many of WINDOW packets in a row.
    double frameRate{0}; ///< The most frames for each node and second, over the whole trial.
    double eventRate{0}; ///< Likewise for events.
    double quietRate{0}; ///< The most frames a minute from one interface, once it must be quiet.
    bool deliversOnce{false};          ///< Whether the protocol removes duplicates.
    std::set<Invariant> forgeryBreaks; ///< What it is excused, once a frame has lied to it.
};

/// A small network that runs one protocol, and the means to do it harm.
class FaultyNetwork
{
  public:
    using Pair = std::pair<uint32_t, uint32_t>;
    using Bytes = std::vector<uint8_t>;

    static constexpr uint16_t FIRST_PORT = 1000; ///< Each flow has the next.

    explicit FaultyNetwork(uint32_t seed);
    virtual ~FaultyNetwork() = default;

    /// Draws the episodes, and sets them to begin and end.
    void ScheduleFaults(bool reboots);

    /// \return when the last fault is over
    Time GetFaultsEnd() const;

    /// \return how often a node has rebooted so far
    uint32_t CountBoots(uint32_t node) const;

    /// Adds to a packet whatever its protocol lets an application ask for.
    virtual void Mark(Ptr<Packet> packet);

    /// \return whether a flow has all that it asked the network for
    virtual bool IsServed(size_t flow) const;

    /// Takes the step that the manual asks of a user whose flows stay out. \return false if none
    virtual bool Help();

    /// Ends whatever the applications hold.
    virtual void StopTraffic();

    /// \return what the nodes hold that they should have let go of, in words
    virtual std::string FindLeftovers() const;

    /// \return how many copies of packets ended unreported, where the ledger cannot tell
    virtual size_t CountSilentLosses() const;

    /// \return a node's routing table
    std::string PrintTable(uint32_t node) const;

    Dice dice;
    std::string title;
    Terms terms;
    NodeContainer nodes;
    std::vector<Pair> links;
    std::vector<Pair> flows;
    std::vector<Address> addresses;
    Address nowhere;
    uint32_t mtu{0};
    std::vector<Episode> episodes;
    PacketLedger ledger;
    FaultCounts counts{};
    std::map<uint32_t, uint64_t> frames; ///< By interface; not a MAC's own, nor its retries.

  protected:
    /// \return whether this seed's schedule has the fault
    bool Has(Fault fault) const;

    /// \return whether the fault has the node now
    bool Suffers(uint32_t node, Fault fault) const;

    /// \return whether a crash or a reboot has the node off now
    bool IsOff(uint32_t node) const;

    /// \return whether a frame of this packet has been made to arrive twice
    bool WasRepeated(Ptr<const Packet> packet) const;

    /// \return whether some link may lose a frame now
    bool IsAnyLinkFaulty() const;

    /// Decides whether a frame that would now cross a link is lost, and counts it.
    bool Loses(uint32_t from, uint32_t to);

    /// Has what a device receives pass through Receive.
    void Tap(Ptr<NetDevice> device);

    /// Repeats or damages a frame, as the episodes say, on its way from a device to its node.
    virtual bool Receive(Ptr<NetDevice> device,
                         Ptr<const Packet> frame,
                         uint16_t etherType,
                         const Address& from);

    /// Gives a frame to a device's node, if the device is on.
    void Inject(Ptr<NetDevice> device,
                Ptr<const Packet> frame,
                uint16_t etherType,
                const Address& from);

    /// Takes a device's IP interface down or up. \return whether that took it down
    static bool SetInterfaceUp(Ptr<NetDevice> device, bool up);

    /// \return the frame with its first bytes replaced, and its tags
    static Ptr<Packet> Rewrite(Ptr<const Packet> frame, const Bytes& start);

    /// \return a frame's first bytes
    static Bytes Peek(Ptr<const Packet> frame, uint32_t count);

    /// \return the frame with one bit flipped, in a byte from `first` up to `end`
    Ptr<Packet> Flip(Ptr<const Packet> frame, uint32_t first, uint32_t end);

    /// \return the frame cut short, or with a first byte that is no protocol's
    virtual Ptr<Packet> Corrupt(Ptr<const Packet> frame);

    /// \return the frame with damage that may pass for the truth
    virtual Ptr<Packet> Forge(Ptr<const Packet> frame) = 0;

    /// Looks at a sound frame for counters that have wrapped.
    virtual void Observe(Ptr<const Packet> frame) = 0;

    /// Completes an episode that has been drawn, before the run.
    virtual void Prepare(Episode& episode);

    /// An episode has just begun or ended.
    virtual void Apply(const Episode& episode, bool begins) = 0;

    /// Calls Reboot on the node's protocol.
    virtual void Reboot(uint32_t node) = 0;

    uint32_t m_seed;

  private:
    const Episode* FindActive(Fault fault) const;
    bool Strikes(Fault fault);
    Episode Draw(Fault fault, Dice& from);
    void Schedule(Episode episode);
    void ScheduleReboots();
    void BeginReboot(const Episode& episode);

    std::array<bool, FAULT_KINDS> m_has{};
    std::set<uint32_t> m_repeated;
    std::multiset<uint32_t> m_rebooted;
    std::map<uint32_t, NetDevice::ReceiveCallback> m_entrances; ///< To each node.
};

std::unique_ptr<FaultyNetwork> MakeShrNetwork(uint32_t seed);
std::unique_ptr<FaultyNetwork> MakePrimarNetwork(uint32_t seed);
std::unique_ptr<FaultyNetwork> MakeRplNetwork(uint32_t seed);
std::unique_ptr<FaultyNetwork> MakePsuNetwork(uint32_t seed);

} // namespace ns3::wsn::test

#endif // WSN_FAULT_NETWORK_H
