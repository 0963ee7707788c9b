// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_ENTRY_H
#define WSN_RADIO_ENTRY_H

#include "wsn-protocol-entry.h"

namespace ns3::wsn
{

/// The word for --radio that gives each protocol its own radio, or else the program's.
constexpr const char* OWN_RADIO = "paper";

/// Cooja's unit-disk medium, besides its range. What is left empty keeps the model's default.
struct UnitDiskSettings
{
    std::optional<double> interferenceRange; ///< In metres.
    std::optional<double> txSuccess;         ///< The share of frames that leave their sender whole.
    std::optional<double> rxSuccess;         ///< The share of those received at the range's edge.
};

/// The radios of an experiment, one for each node and in the nodes' order.
struct InstalledRadios
{
    NetDeviceContainer devices;      ///< The devices to install IP on.
    std::function<double()> energyJ; ///< The energy that they have used so far, in all.
};

/// What an experiment asks of a radio.
struct RadioRequest
{
    NodeContainer nodes;    ///< They have their positions.
    double range;           ///< How far a frame is to be received, in metres.
    std::string pcapPrefix; ///< If not empty, each device writes a capture.
    int64_t firstStream;    ///< The first of the radios' random streams.
    std::string ownRadio;   ///< What --radio=paper would give; another radio may imitate it.
    bool broadcastMac;      ///< Whether a MAC with no acknowledgements is wanted, if there is one.
    UnitDiskSettings unitDisk; ///< For a radio on that medium.
    Presets& presets;          ///< The experiment's attribute values; a radio may add more.
};

/// All that the experiments know of a radio.
struct RadioEntry
{
    std::string name; ///< As in --radio=NAME.

    /// Gives each node one device.
    std::function<InstalledRadios(const RadioRequest&)> install{};

    bool carriesIpv4{true};    ///< Whether IPv4 can run on it.
    bool carriesIpv6{true};    ///< Whether IPv6 can, over 6LoWPAN if its MTU is under 1,280 bytes.
    bool isModuleRadio{false}; ///< Whether it is a RadioNetDevice, as measured links need.
    bool hasUnitDisk{false};   ///< Whether it heeds the request's `unitDisk`.

    /// The attribute, if any, with which a user overrides the power that follows from the range.
    std::string powerAttribute{};

    /// \return whether a protocol of this IP version can run on it
    bool Carries(IpVersion ip) const;
};

/// Adds a radio to every wireless program. \return whether it was added
bool RegisterRadio(RadioEntry entry);

/// \return the registry of radios
const EntryList<RadioEntry>& GetRadioEntries();

/// \throws InputError if the protocol cannot run on the radio
void CheckPairing(const RadioEntry& radio, const ProtocolEntry& protocol);

/// \return the node of each device, in the same order
NodeContainer NodesOf(const NetDeviceContainer& devices);

/// Takes off any queue disc that assigning addresses put on, so that all have only the MAC's queue.
void RemoveQueueDiscs(const NetDeviceContainer& devices);

} // namespace ns3::wsn

#endif // WSN_RADIO_ENTRY_H
