//! Single cars and trucks for the picture of mixed traffic. They are carried by their lane and class, and change
//! lanes at the fluid's rates. Unlike the tracers of a plain road they pass each other, and so need a memory.

use crate::road::Road;
use crate::sim::parts::classes_in;
use crate::sim::{Car, CarId, Snapshot};

/// More are not drawn one by one.
pub const MOST_VEHICLES: f64 = 20_000.0;
/// The moves of single vehicles that one frame may take.
const MOST_MOVES: f64 = 60_000.0;
const STEP: f64 = 0.5;
const CHANGE_TIME: f64 = 3.0;
/// Where chance or an edit has put a stretch of this length too far from the fluid, it is filled anew.
const STRETCH: f64 = 500.0;
/// Drivers who leave their lane at this rate squeeze in anywhere.
const URGENT: f64 = 0.1;

#[derive(Clone)]
struct Member {
    number: i64,
    class: usize,
    lane: usize,
    /// The lane that it is seen in, which follows `lane` smoothly.
    aside: f64,
    front: f64,
    speed: f64,
    brakes: bool,
}

#[derive(Clone)]
pub struct TracerParticles {
    /// By lane, from the rearmost.
    lanes: Vec<Vec<Member>>,
    clock: f64,
    next_number: i64,
    random: fastrand::Rng,
    /// By lane and class: the part of a vehicle that is due at the entrance.
    due: Vec<[f64; 2]>,
    /// By entry: how many had come when it last sent one.
    joined: Vec<f64>,
}

/// The density and speed of each class in a lane. On averaged lanes, trucks fill the road from the right.
fn traffic(now: &Snapshot, lane: usize, cell: usize) -> [[f64; 2]; 2] {
    if let Some(own) = now.lanes.get(lane) {
        return classes_in(&own.road, cell, &own.states[cell]);
    }
    let (state, lanes) = (&now.states[cell], now.road.lanes[cell]);
    let (speeds, all) =
        (classes_in(&now.road, cell, state).map(|class| class[1]), state.density * lanes / lanes.round());
    let (further_right, is_there) = (lanes.round() - 1.0 - lane as f64, f64::from((lane as f64) < lanes.round()));
    let trucks = (state.trucks * lanes.round() - further_right).clamp(0.0, 1.0);
    [[is_there * all * (1.0 - trucks), speeds[0]], [is_there * all * trucks, speeds[1]]]
}

fn passes(road: &Road, face: usize, from: f64, to: f64) -> bool {
    (0.0..to - from).contains(&road.offset(face as f64 * road.cell_width - 1e-3, from))
}

impl TracerParticles {
    /// At `clock`, going on from `earlier` if that is of this road and not too long ago.
    pub fn at(now: &Snapshot, clock: f64, earlier: Option<&Self>) -> Self {
        let (lanes, longest) = (now.road.most_lanes(), MOST_MOVES / now.vehicles().max(100.0));
        let earlier = earlier.filter(|old| old.lanes.len() == lanes && (0.0..=longest).contains(&(clock - old.clock)));
        let mut tracer_particles = earlier.cloned().unwrap_or_else(|| Self {
            lanes: vec![Vec::new(); lanes],
            clock,
            next_number: 0,
            random: fastrand::Rng::with_seed(1),
            due: vec![[0.5; 2]; lanes],
            joined: Vec::new(),
        });
        let time = clock - std::mem::replace(&mut tracer_particles.clock, clock);
        let steps = (time / STEP.max(time / longest)).ceil();
        (0..steps as usize).for_each(|_| tracer_particles.step(now, time / steps));
        tracer_particles.join(now);
        tracer_particles.mend(now, earlier.is_none());
        tracer_particles
    }

    fn add(&mut self, now: &Snapshot, lane: usize, class: usize, front: f64) {
        let speed = traffic(now, lane, now.road.cell_at(front))[class][1];
        self.lanes[lane].push(Member {
            number: self.next_number,
            class,
            lane,
            aside: lane as f64,
            front,
            speed,
            brakes: false,
        });
        self.next_number += 1;
    }

    fn sort(&mut self) {
        self.lanes.iter_mut().for_each(|lane| lane.sort_by(|a, b| a.front.total_cmp(&b.front)));
    }

    fn has_room(&self, road: &Road, member: &Member, lane: usize) -> bool {
        let (others, lengths) = (&self.lanes[lane], road.mixture.lengths);
        let next = others.partition_point(|other| other.front < member.front);
        let spare = 0.2 * member.speed;
        others.get(next).is_none_or(|ahead| ahead.front - lengths[ahead.class] > member.front + spare)
            && others[..next].last().is_none_or(|behind| behind.front + spare < member.front - lengths[member.class])
    }

    /// The lane that it takes in this step. `is_held` by the one ahead.
    fn choose_lane(&mut self, now: &Snapshot, member: &Member, is_held: bool, step: f64) -> usize {
        let (road, lane, cell) = (&now.road, member.lane, now.road.cell_at(member.front));
        let lanes = road.lanes[cell].round() as usize;
        let rates = match now.lanes.get(lane) {
            Some(own) => own.changes[cell][member.class].map(f64::from),
            None if road.gates.iter().any(|gate| {
                gate.feature.acts(self.clock)
                    && (1.0..=lane as f64).contains(&gate.open_lanes.ceil())
                    && (0.0..100.0).contains(&road.offset(gate.face as f64 * road.cell_width, member.front))
            }) =>
            {
                [1.0, 0.0]
            }
            None => [if is_held { URGENT } else { 0.0 }, [0.02, URGENT][member.class]],
        };
        let draw = self.random.f64() / step;
        let (wanted, rate) = match () {
            () if lane >= lanes => return lanes - 1,
            () if draw < rates[0] && lane > 0 => (lane - 1, rates[0]),
            () if 1.0 / step - draw < rates[1] && lane + 1 < lanes => (lane + 1, rates[1]),
            () => return lane,
        };
        if rate > URGENT || self.has_room(road, member, wanted) { wanted } else { lane }
    }

    /// Moves a vehicle on behind `leader`. Returns whether that held it back.
    fn drive(&self, now: &Snapshot, member: &mut Member, leader: Option<&Member>, step: f64) -> bool {
        let (road, cell) = (&now.road, now.road.cell_at(member.front));
        let here = traffic(now, member.lane, cell);
        let distance = leader.map_or(f64::INFINITY, |leader| (leader.front - member.front).rem_euclid(road.length));
        // A little faster behind a gap that the fluid does not have, so that chance gathers no platoons.
        let urge =
            if leader.is_some() { libm::pow(distance * (here[0][0] + here[1][0]), 0.1).clamp(0.9, 1.06) } else { 1.0 };
        let wanted = step * urge * here[member.class][1];
        // One fluid for all lanes lets cars pass trucks, even where it has only one.
        let (class, is_loose) = (member.class, now.lanes.is_empty() && road.lanes[cell] < 1.5 && member.speed > 3.0);
        let may_pass = |leader: &Member| is_loose && leader.class != class;
        let room = leader
            .filter(|leader| !may_pass(leader))
            .map_or(f64::INFINITY, |leader| distance - road.mixture.lengths[leader.class]);
        let mut way = wanted.min(room * step / (step + 0.3)).max(0.0);
        for gate in
            road.gates.iter().filter(|gate| gate.open_lanes <= member.lane as f64 && gate.feature.acts(self.clock))
        {
            let ahead = road.offset(gate.face as f64 * road.cell_width, member.front);
            way = if ahead > 0.0 { way.min(0.9 * ahead) } else { way };
        }
        member.brakes = way < 0.5 * step || way < step * (member.speed - step);
        (member.front, member.speed) = (member.front + way, member.speed + (way / step - member.speed) * step.min(1.0));
        let is_passing = leader
            .is_some_and(|leader| may_pass(leader) && member.class == 0 && distance < 2.0 * road.mixture.lengths[1]);
        let aim = member.lane as f64 - if is_passing { 0.45 } else { 0.0 };
        member.aside += (aim - member.aside).clamp(-step / CHANGE_TIME, step / CHANGE_TIME);
        way < 0.95 * wanted
    }

    fn step(&mut self, now: &Snapshot, step: f64) {
        let (road, mut next) = (&now.road, vec![Vec::new(); self.lanes.len()]);
        for (lane, members) in self.lanes.clone().into_iter().enumerate() {
            let mut leader = members.first().filter(|_| road.is_ring && members.len() > 1).cloned();
            for mut member in members.into_iter().rev() {
                let from = member.front;
                let is_held = self.drive(now, &mut member, leader.as_ref(), step);
                leader = Some(member.clone());
                // The vehicles of the outer lane leave for all lanes.
                let leaves = road.exits.iter().any(|exit| {
                    let (cell, outer) = (exit.stretch.cells.start, road.outer_lane(&exit.stretch));
                    let flow =
                        |lane: usize| traffic(now, lane, cell).iter().map(|class| class[0] * class[1]).sum::<f64>();
                    lane == outer
                        && passes(road, cell.midpoint(exit.stretch.cells.end), from, member.front)
                        && self.random.f64() * flow(outer) < exit.share * (0..=outer).map(flow).sum::<f64>()
                });
                if !leaves && (road.is_ring || member.front < road.length) {
                    member.front %= road.length;
                    member.lane = self.choose_lane(now, &member, is_held, step);
                    next[member.lane].push(member);
                }
            }
        }
        self.lanes = next;
        for (lane, class) in (0..self.lanes.len()).flat_map(|lane| [(lane, 0), (lane, 1)]).filter(|_| !road.is_ring) {
            let [density, speed] = traffic(now, lane, 0)[class];
            self.due[lane][class] += density * speed * step;
            if self.due[lane][class] >= 1.0 {
                self.due[lane][class] -= 1.0;
                self.add(now, lane, class, (self.due[lane][class] / density).min(road.cell_width));
            }
        }
        self.sort();
    }

    /// Adds those that the on-ramps have let in.
    fn join(&mut self, now: &Snapshot) {
        if self.joined.len() != now.tally.entered_by.len() {
            self.joined.clone_from(&now.tally.entered_by);
        }
        for (index, entry) in now.road.entries.iter().enumerate().skip(1) {
            let count = (now.tally.entered_by[index] - self.joined[index]).floor();
            self.joined[index] += count;
            for _ in 0..count.min(20.0) as usize {
                let (class, cells) = (usize::from(self.random.f64() < entry.truck_share), &entry.stretch.cells);
                let (lane, front) =
                    (now.road.outer_lane(&entry.stretch), cells.start as f64 + self.random.f64() * cells.len() as f64);
                self.add(now, lane, class, front * now.road.cell_width);
                self.lanes[lane].last_mut().into_iter().for_each(|member| member.aside += 0.9);
            }
        }
        self.sort();
    }

    fn mend(&mut self, now: &Snapshot, is_new: bool) {
        let (road, length) = (&now.road, (STRETCH / now.road.cell_width).ceil() as usize);
        for lane in 0..self.lanes.len() {
            let (old, mut due) = (std::mem::take(&mut self.lanes[lane]), [self.due[lane][0], 0.5]);
            for start in (0..road.cells()).step_by(length) {
                let cells = start..road.cells().min(start + length);
                let inside = |cell: usize| traffic(now, lane, cell).map(|class| class[0] * road.cell_width);
                let wanted: f64 = cells.clone().flat_map(inside).sum();
                let [first, last] = [cells.start, cells.end]
                    .map(|face| old.partition_point(|member| member.front < face as f64 * road.cell_width));
                if !is_new && ((last - first) as f64 - wanted).abs() < 2.0 + 1.5 * wanted.sqrt() {
                    self.lanes[lane].extend_from_slice(&old[first..last]);
                    continue;
                }
                for cell in cells {
                    let [cars, trucks] = inside(cell);
                    due = [due[0] + cars + trucks, due[1] + trucks];
                    while due[0] >= 1.0 {
                        let class = usize::from(due[1] >= 1.0);
                        due = [due[0] - 1.0, due[1] - class as f64];
                        self.add(
                            now,
                            lane,
                            class,
                            (cell as f64 + (1.0 - due[0] / (cars + trucks)).clamp(0.0, 0.999)) * road.cell_width,
                        );
                    }
                }
            }
        }
        self.sort();
    }

    pub fn cars(&self, road: &Road) -> impl Iterator<Item = Car> {
        self.lanes.iter().flatten().map(|member| Car {
            id: CarId::single(member.number),
            front: member.front,
            length: road.mixture.lengths[member.class],
            lane: member.lane as u32,
            aside: member.aside,
            is_truck: member.class == 1,
            speed: member.speed,
            brakes: member.brakes,
        })
    }
}
