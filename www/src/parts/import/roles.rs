//! The few things that matter in each kind of table.

use cashout::internal::input::{Field, Layout};

/// Each role's title and the names of its fields. A column that is chosen for a role takes the first.
const BILL: [(&str, &str); 8] = [
    ("Date", "settlementDate"),
    ("Half-hour", "settlementPeriod startTime endTime utcHalfHour"),
    ("Site", "account bmUnit"),
    ("Kind of row", "quantity"),
    ("Energy", "meteredVolume consumption netExport creditedEnergy imbalanceVolume volume"),
    ("Contract", "contractVolume purchases"),
    ("Price", "billedPrice"),
    ("Amount", "billedCashflow billedCredit cost"),
];
/// Other tables have these, and then whatever their layout needs.
const OTHERS: [(&str, &str); 3] = [BILL[0], BILL[1], ("Name", "id")];

pub struct Role {
    pub title: String,
    pub fields: Vec<&'static Field>,
}

/// `is_used` says whether the table has a column for a field.
pub fn of(layout: &'static Layout, is_used: &dyn Fn(&Field) -> bool) -> Vec<Role> {
    let named = |&(title, names): &(&str, &str)| {
        let fields =
            names.split(' ').filter_map(|name| layout.fields.iter().find(|field| field.name == name));
        Some(Role { title: title.into(), fields: fields.copied().collect() })
            .filter(|role| !role.fields.is_empty())
    };
    if layout.is_of_a_bill() {
        return BILL.iter().filter_map(named).collect();
    }
    let mut roles: Vec<Role> = OTHERS.iter().filter_map(named).collect();
    for group in layout.needs {
        // One column of prices serves for both buying and selling, so it is offered first while both are lacking.
        let lacking = |field: &Field| {
            let groups = layout.needs.iter().filter(|group| group.contains(&field));
            groups.map(|group| if group.iter().any(|field| is_used(field)) { -1 } else { 1 }).sum::<i32>()
        };
        let mut fields = group.to_vec();
        fields.sort_by_cached_key(|field| (!is_used(field), -lacking(field)));
        if let Some(first) =
            fields.first().filter(|first| roles.iter().all(|role| !role.fields.contains(first)))
        {
            roles.push(Role { title: capitalised(first.label), fields });
        }
    }
    roles
}

pub fn capitalised(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}
